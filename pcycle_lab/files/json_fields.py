"""Our own JSON files: their layout, and a plain message for each thing that can be wrong."""

import json
import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from pcycle_lab.errors import InputError
from pcycle_lab.model.network import Span

MAX_BYTES = 1_000_000_000  # The routes of 500 nodes can take a quarter of that.
MAX_UNITS = 10**15

_KINDS = {
    int: "a whole number",
    float: "a number",
    str: "a string",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}


def read_json(path: Path) -> Any:
    """The contents of a design file, before any check of their meaning."""
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1) if size <= MAX_BYTES else b""
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if max(size, len(data)) > MAX_BYTES:
        raise InputError(f"{path} is over {MAX_BYTES // 10**6:,} MB, too large for a design file.")
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: not JSON, or cut short ({error.msg}). "
            "Name a file from a run's designs folder."
        ) from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not Unicode text. Save a design file as UTF-8.") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path} has nesting or numbers that no design file has.") from None


def is_kind(value: Any, kind: type) -> bool:
    """Whether a JSON value is of ``kind``. Numbers must be finite, and ``true`` is not one."""
    if type(value) is int:
        return kind in (int, float) and abs(value) <= MAX_UNITS
    return type(value) is kind and (not isinstance(value, float) or math.isfinite(value))


def required(entry: Any, key: str, kind: type) -> Any:
    """The value of ``key`` in a JSON object, which must be there and be of ``kind``."""
    value = entry.get(key) if isinstance(entry, dict) else None
    if kind is int and isinstance(value, float) and value.is_integer():
        value = int(value)  # JSON has one kind of number, and some tools write 3 as 3.0.
    if is_kind(value, kind):
        return value
    is_whole_file = isinstance(entry, dict) and "format" in entry
    where = "" if is_whole_file else f" in {json.dumps(entry):.80}"
    found = "it is missing" if value is None else f"it is {json.dumps(value):.40}"
    raise InputError(f'"{key}"{where} must be {_KINDS[kind]}, but {found}.')


def optional(entry: Any, key: str, kind: type, default: Any = None) -> Any:
    """Like :func:`required`, but ``default`` stands in for a missing key or a null."""
    if not isinstance(entry, dict) or entry.get(key) is None:
        return default
    return required(entry, key, kind)


def node_names(nodes: Any, what: str) -> tuple[str, ...]:
    """The nodes of a route or a cycle, which is ``what`` they are."""
    if isinstance(nodes, list):
        with suppress(TypeError):
            return tuple(map(sys.intern, nodes))  # Routes name each node thousands of times.
    raise InputError(f"the nodes of the {what} {nodes!r:.80} must be strings, in a list.")


def span_ends(entry: Any) -> tuple[str, str]:
    """The source and the target of an entry."""
    return required(entry, "source", str), required(entry, "target", str)


def spans_in(fields: Any) -> Iterator[Span]:
    """The spans that a file lists. ``Network.build`` checks them."""
    return (Span(*span_ends(one), one.get("length_km")) for one in required(fields, "spans", list))


def json_text(fields: dict[str, Any]) -> str:
    """The text of one of our files, with each entry of a list on a line of its own."""
    lines = (f' "{key}": {_entry_per_line(value)}' for key, value in fields.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


encode = json.JSONEncoder(ensure_ascii=False).encode
"""A value as our files write it."""


class Encoded(list[str]):
    """A list whose entries are JSON text already."""


def _entry_per_line(value: Any) -> str:
    if isinstance(value, list) and value:
        entries = value if isinstance(value, Encoded) else map(encode, value)
        return "[\n  " + ",\n  ".join(entries) + "\n ]"
    return encode(value)
