"""GML, as the Topology Zoo, networkx, igraph and yEd write it.

networkx's parser is not used: it rejects repeated edges, and reads the length ``1e+03`` as 1.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pcycle_lab.decoding.faults import MAX_DEPTH, MAX_ITEMS, Fault, require_at_most, shown
from pcycle_lab.decoding.numerals import Exact, as_text, without_numpy_type
from pcycle_lab.formats.contents import ReadOptions
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.graphs.attributes import Edge, GivenNode, add_edges, add_nodes, label_of
from pcycle_lab.formats.vocabulary import length_name

# Matches "graph ["
_START = re.compile(r"(?:^|[\"\d] )[ \t]*+graph\s*+\[", re.MULTILINE | re.IGNORECASE)
_TOKEN = re.compile(r'"[^"]*"?|#.*|[\[\]]|[^\s\[\]"]+')  # Matches 'label "Paris"'
_KEY = re.compile(r"[^\W\d][\w.-]*")  # Matches "LinkLabel"
_ENTITY = re.compile(r"&#?\w{1,10};")  # Matches "&ouml;"


@dataclass(slots=True)
class _Block:
    """What stands between a pair of brackets: names, each with a value or a block."""

    where: str
    entries: list[tuple[str, Any]] = field(default_factory=list)

    def blocks(self, name: str) -> list["_Block"]:
        """The blocks directly inside this one that are called ``name``, in any case."""
        return [v for k, v in self.entries if k.lower() == name and isinstance(v, _Block)]

    def attributes(self) -> dict[str, Any]:
        """The entries by name. networkx writes a list by repeating its name."""
        values: dict[str, list[Any]] = {}
        for name, value in self.entries:
            if name.lower() not in ("node", "edge"):
                plain = value.attributes() if isinstance(value, _Block) else value
                values.setdefault(name, []).append(plain)
        return {name: found[0] if len(found) == 1 else found for name, found in values.items()}

    def require(self, name: str) -> str:
        """The value of the entry ``name``. It is a fault if there is none, or if two differ."""
        found = {as_text(value) for entry, value in self.entries if entry.lower() == name}
        if len(found) != 1:
            raise Fault(self.where, f"This block needs exactly one {name}. Correct it.")
        return found.pop()


def is_gml(text: str) -> bool:
    """Whether a block ``graph [`` opens near the top."""
    return bool(_START.search(text, 0, 20_000))


def read_gml(text: str, options: ReadOptions) -> Draft:
    """The one graph of the file, with its nodes by id, so that labels may repeat."""
    graphs = _parse(text).blocks("graph")
    if len(graphs) != 1:
        raise Fault("", f"The file holds {len(graphs)} graphs. Give exactly one.")
    graph, draft = graphs[0], Draft("GML", multigraph=True)
    nodes = []
    for block in graph.blocks("node"):
        attributes = block.attributes()
        if attributes.get("isGroup") != "1":  # yEd's frames round other nodes
            nodes.append(
                GivenNode(block.require("id"), label_of(attributes), attributes, block.where)
            )
    add_nodes(draft, nodes)
    edges = [
        Edge(block.require("source"), block.require("target"), block.attributes(), block.where)
        for block in graph.blocks("edge")
    ]
    add_edges(draft, edges, graph.attributes(), options)
    return draft


def _tokens(text: str) -> Iterator[tuple[str, str]]:
    line, counted_to = 1, 0
    for count, match in enumerate(_TOKEN.finditer(text)):
        require_at_most(count, MAX_ITEMS, "GML items")
        line += text.count("\n", counted_to, match.start())
        counted_to = match.start()
        if not match[0].startswith("#"):
            yield match[0], f"line {line}"


def _parse(text: str) -> _Block:
    open_blocks, tokens = [_Block("")], _tokens(text)
    for name, where in tokens:
        if name == "]" and len(open_blocks) > 1:
            open_blocks.pop()
            continue
        value, _ = next(tokens, ("]", ""))
        if not _KEY.fullmatch(name) or value == "]" or value.count('"') == 1:
            raise Fault(where, f"The GML is broken or cut short at {shown(name)}. Correct it.")
        entries = open_blocks[-1].entries
        if value == "[":
            require_at_most(len(open_blocks), MAX_DEPTH, "levels of nesting", where)
            open_blocks.append(_Block(where))
            entries.append((name, open_blocks[-1]))
        else:
            entries.append((name, _value(name, value)))
    if len(open_blocks) > 1:
        raise Fault(
            open_blocks[-1].where, "This block never closes: the file is cut short. Copy it again."
        )
    return open_blocks[0]


def _value(name: str, token: str) -> str:
    """Quoted text, or a number. A length typed by hand may have a decimal comma."""
    if token.startswith('"'):
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
    return token if "," in token and length_name(name) else Exact(without_numpy_type(token))
