"""XML as a small tree that knows its line numbers. Entities are refused, never expanded."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from pcycle_lab.decoding.faults import MAX_DEPTH, MAX_ITEMS, Fault, require_at_most


@dataclass(slots=True)
class Element:
    """An element, with namespaces taken off its tag."""

    tag: str
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list[Element] = field(default_factory=list)

    @property
    def where(self) -> str:
        """The place of the opening tag, for a message."""
        return f"line {self.line}"

    def all(self, *path: str) -> list[Element]:
        """The elements reached by following the tags of ``path`` downwards."""
        found = [self]
        for tag in path:
            found = [child for parent in found for child in parent.children if child.tag == tag]
        return found

    def descendants(self, tag: str) -> list[Element]:
        """The elements with this tag at any depth, in the order of the file."""
        found = []
        for child in self.children:
            if child.tag == tag:
                found.append(child)
            found += child.descendants(tag)
        return found

    def child_text(self, *path: str) -> str | None:
        """The text of the first element that ``path`` reaches, if any."""
        return next((element.text for element in self.all(*path)), None)

    def require(self, *names: str) -> str:
        """The first of these that is present, as an attribute or as a child's text."""
        for name in names:
            value = self.attributes.get(name, self.child_text(name))
            if value is not None:
                return value.strip()
        raise Fault(self.where, f"<{self.tag}> has no {names[0]}. Add it.")


class _Builder:
    """Receives the parser's events. ``open`` holds each unclosed element with its text."""

    def __init__(self) -> None:
        self.open: list[tuple[Element, list[str]]] = [(Element("", {}, 0), [])]
        self.parser = DefusedXMLParser(target=self)
        self.expat = self.parser.parser

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Open an element inside the innermost open one, without the namespace of its tag."""
        element = Element(tag.rpartition("}")[2], attributes, self.expat.CurrentLineNumber)
        require_at_most(len(self.open), MAX_DEPTH, "levels of nesting", element.where)
        self.open[-1][0].children.append(element)
        self.open.append((element, []))

    def data(self, text: str) -> None:
        self.open[-1][1].append(text)

    def end(self, tag: str) -> None:
        element, pieces = self.open.pop()
        element.text = "".join(pieces).strip()

    def close(self) -> Element:
        """The document's root element."""
        return self.open[0][0].children[0]


def parse_xml(text: str) -> Element:
    """The root element, if the text is XML within the limits."""
    require_at_most(text.count("<") - text.count("</") + text.count("="), MAX_ITEMS, "XML items")
    if "<!ATTLIST" in text:  # Default attributes are copied into every element, like entities.
        raise Fault("", "The XML declares attribute defaults, which are not expanded. Remove them.")
    builder = _Builder()
    try:
        # The text is decoded already, and blank lines before a declaration would be an error.
        # Matches '<?xml version="1.0"?>'
        builder.parser.feed(re.sub(r"\A(\s*)<\?xml [^>\n]*\?>", r"\1", text))
        return builder.parser.close()
    except DefusedXmlException:
        raise Fault(
            f"line {builder.expat.CurrentLineNumber}",
            "The XML declares entities, which are never expanded or fetched. Remove them.",
        ) from None
    except ParseError as error:
        cause = str(error).partition(":")[0]
        raise Fault(
            f"line {error.position[0]}",
            f"The XML is broken or cut short ({cause}). Correct it or export it again.",
        ) from None
