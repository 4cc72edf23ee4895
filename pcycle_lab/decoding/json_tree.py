"""JSON within the limits on size and nesting."""

import json
import re
from typing import Any

from pcycle_lab.decoding.faults import MAX_DEPTH, MAX_ITEMS, Fault, require_at_most, shown

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]')  # Matches '"a [name]"'


def parse_json(text: str) -> Any:
    """The document, or a list of one from each line. A name with two values is refused."""
    lines = text.strip().split("\n", MAX_ITEMS)
    if len(lines) > 1 and all(line[:1] == "{" and line.rstrip()[-1:] == "}" for line in lines):
        text = "[" + ",\n".join(lines) + "]"
    require_at_most(sum(map(text.count, ",[{")), MAX_ITEMS, "JSON values")
    require_at_most(text.count('"') // 4, MAX_ITEMS, "JSON values")
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        require_at_most(depth, MAX_DEPTH, "levels of nesting")
    try:
        return json.loads(text, object_pairs_hook=_without_conflicts, strict=False)
    except json.JSONDecodeError as error:
        raise Fault(
            f"line {error.lineno}",
            f"The JSON is broken or cut short ({error.msg}). Correct it or export it again.",
        ) from None
    except Fault:
        raise
    except ValueError:
        raise Fault("", "The JSON holds a number with thousands of digits. Correct it.") from None


def objects(document: dict[str, Any], name: str) -> list[tuple[str, dict[str, Any]]]:
    """The objects in the list ``document[name]``, each after its place."""
    items = document.get(name)
    if not isinstance(items, list):
        raise Fault("", f"{shown(name)} is missing or is not a list. Give a list of objects.")
    for index, item in enumerate(items):
        if not isinstance(item, dict):
            raise Fault(f"{name}[{index}]", f"{shown(item)} is not an object. Give named fields.")
    return [(f"{name}[{index}]", item) for index, item in enumerate(items)]


def member(item: Any, *path: str) -> dict[str, Any]:
    """The object nested at ``path``, or an empty one."""
    for name in path:
        item = item.get(name) if isinstance(item, dict) else None
    return item if isinstance(item, dict) else {}


def _without_conflicts(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    item = dict(pairs)
    if len(item) < len(pairs):
        for name, value in pairs:
            if item[name] is not value and item[name] != value:
                raise Fault("", f"One JSON object gives {shown(name)} two values. Keep one.")
    return item
