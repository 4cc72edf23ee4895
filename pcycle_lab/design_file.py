"""Designs as JSON files."""

from __future__ import annotations

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pcycle_lab.atomic import write_atomically
from pcycle_lab.design import Design, Limits, PCycle, Working
from pcycle_lab.errors import InputError
from pcycle_lab.network import Network, Span

FORMAT = "pcycle-lab/design"
VERSION = 1
MAX_BYTES = 200_000_000
MAX_UNITS = 10**15
_MODES = ("unidirectional", "bidirectional")


def save_design(design: Design, path: str | Path) -> None:
    """Write a design file."""
    write_atomically(Path(path), design_json(design))


def design_json(design: Design) -> str:
    network = design.network
    fields = {
        "format": FORMAT,
        "version": VERSION,
        "mode": design.mode,
        "name": network.name,
        "geographic": network.geographic,
        "nodes": [
            {"name": node, "position": network.positions.get(node)} for node in network.nodes
        ],
        "spans": [vars(span) for span in network.spans],
        "working": [_without_none(entry) for entry in design.working],
        "cycles": [_without_none(cycle) for cycle in design.cycles],
        "unprotected": [{"source": s.source, "target": s.target} for s in design.unprotected],
        "limits": asdict(design.limits),
        "working_units": design.working_units,
        "spare_units": design.spare_units,
    }
    lines = (f' "{key}": {_entry_per_line(value)}' for key, value in fields.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def load_design(path: str | Path) -> Design:
    """Read a design file. Whether the design works is for :func:`~pcycle_lab.verify` to say."""
    return load_with_faults(path)[0]


def load_with_faults(path: str | Path) -> tuple[Design, list[str]]:
    """The design, and a sentence for each stated total that its entries contradict."""
    fields = _read_json(Path(path))
    try:
        design = _parse(fields)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return design, [
        f"{key} says {fields[key]!r}, but the entries add up to {getattr(design, key)}"
        for key in ("working_units", "spare_units")
        if key in fields and fields[key] != getattr(design, key)
    ]


def _without_none(entry: Working | PCycle) -> dict[str, Any]:
    return {key: value for key, value in vars(entry).items() if value is not None}


def _entry_per_line(value: Any) -> str:
    if isinstance(value, list) and value:
        return "[\n  " + ",\n  ".join(json.dumps(v, ensure_ascii=False) for v in value) + "\n ]"
    return json.dumps(value, ensure_ascii=False)


def _read_json(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is over {MAX_BYTES // 10**6} MB, too large for a design file.")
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


def _parse(fields: Any) -> Design:
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f'not a design file: it lacks "format": "{FORMAT}".')
    if _get(fields, "version", int) > VERSION:
        raise InputError("a newer pcycle-lab wrote this design. Upgrade to read it.")
    mode = _get(fields, "mode", str)
    if mode not in _MODES:
        raise InputError(f"the mode is {mode!r}, not {' or '.join(_MODES)}.")
    limits = _get(fields, "limits", dict, optional=True) or {}
    return Design(
        _network(fields),
        tuple(
            Working(*_ends(entry), _get(entry, "units", int), _wavelength(entry))
            for entry in _get(fields, "working", list)
        ),
        tuple(_cycle(entry) for entry in _get(fields, "cycles", list)),
        mode,
        tuple(Span(*_ends(e)) for e in _get(fields, "unprotected", list, optional=True) or ()),
        Limits(
            _get(limits, "max_length_km", float, optional=True),
            _get(limits, "max_hops", int, optional=True),
            _get(limits, "arc_capacity", int, optional=True),
            _get(limits, "wavelength_capacity", int, optional=True),
        ),
    )


def _network(fields: dict[str, Any]) -> Network:
    places = {
        _get(node, "name", str): _get(node, "position", list, optional=True)
        for node in _get(fields, "nodes", list, optional=True) or ()
    }
    for name, place in places.items():
        if place is not None and not (len(place) == 2 and all(_is(x, float) for x in place)):
            raise InputError(f"the position of {name} is not two numbers.")
    return Network.build(
        (Span(*_ends(entry), entry.get("length_km")) for entry in _get(fields, "spans", list)),
        nodes=places,
        name=_get(fields, "name", str, optional=True) or "",
        positions={name: (place[0], place[1]) for name, place in places.items() if place},
        geographic=bool(_get(fields, "geographic", bool, optional=True)),
    )


def _cycle(entry: Any) -> PCycle:
    nodes = _get(entry, "nodes", list)
    if not all(isinstance(node, str) for node in nodes):
        raise InputError(f"the nodes of the cycle {nodes} must be strings.")
    return PCycle(tuple(nodes), _get(entry, "copies", int), _wavelength(entry))


def _ends(entry: Any) -> tuple[str, str]:
    return _get(entry, "source", str), _get(entry, "target", str)


def _wavelength(entry: Any) -> Any:
    return _get(entry, "wavelength", int, optional=True)


_KINDS = {
    int: "a whole number",
    float: "a number",
    str: "a string",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}


def _is(value: Any, kind: type) -> bool:
    if type(value) is int:
        return kind in (int, float) and abs(value) <= MAX_UNITS
    return type(value) is kind and (not isinstance(value, float) or math.isfinite(value))


def _get(entry: Any, key: str, kind: type, *, optional: bool = False) -> Any:
    value = entry.get(key) if isinstance(entry, dict) else None
    if kind is int and isinstance(value, float) and value.is_integer():
        value = int(value)  # JSON has one kind of number, and some tools write 3 as 3.0.
    if _is(value, kind) or (optional and value is None):
        return value
    where = "" if isinstance(entry, dict) and "format" in entry else f" in {json.dumps(entry):.80}"
    found = "it is missing" if value is None else f"it is {json.dumps(value):.40}"
    raise InputError(f'"{key}"{where} must be {_KINDS[kind]}, but {found}.')
