"""Designs as JSON files: version 1 for ``pcycle``, and version 2 for the other schemes."""

import json
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any

from pcycle_lab.errors import InputError
from pcycle_lab.files.atomic import write_atomically
from pcycle_lab.files.json_fields import (
    Encoded,
    encode,
    is_kind,
    json_text,
    node_names,
    optional,
    read_json,
    required,
    span_ends,
    spans_in,
)
from pcycle_lab.files.state_file import is_state
from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.design import Design, Detour, Lightpath, Limits, PCycle, Spare, Working
from pcycle_lab.model.failures import FailureSet, RiskGroup
from pcycle_lab.model.network import Network, Span
from pcycle_lab.model.parts.schemes import SCHEMES

FORMAT = "pcycle-lab/design"
NEWEST_VERSION = 2
_MODES = ("unidirectional", "bidirectional")

Fields = dict[str, Any]


def save_design(design: Design, path: str | Path) -> None:
    """Write a design file, which is complete in itself: it holds the network too."""
    write_atomically(Path(path), design_json(design))


def load_design(path: str | Path) -> Design:
    """Read a design file. Whether the design works is for :func:`~pcycle_lab.verify` to say."""
    return load_with_faults(path)[0]


@in_bulk()
def load_with_faults(path: str | Path) -> tuple[Design, list[str]]:
    """The design, and a sentence for each stated total that its entries contradict."""
    return design_with_faults(read_json(Path(path)), path)


@in_bulk()
def design_with_faults(fields: Any, path: str | Path) -> tuple[Design, list[str]]:
    """The same for a file that has been read."""
    try:
        design = _parse(fields)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return design, [
        f"{key} says {fields[key]!r}, but the entries add up to {getattr(design, key)}"
        for key in ("working_units", "spare_units")
        if key in fields and fields[key] != getattr(design, key)
    ]


# Writing


def design_json(design: Design) -> str:
    """The text of a design file, with one entry on each line."""
    network = design.network
    fields: Fields = {"format": FORMAT, "version": design.anatomy.version}
    if design.anatomy.version > 1:
        fields["scheme"] = design.scheme
    fields |= {
        "mode": design.mode,
        "name": network.name,
        "geographic": network.geographic,
        "nodes": [
            {"name": node, "position": network.positions.get(node)} for node in network.nodes
        ],
        "spans": [vars(span) for span in network.spans],
        "working": [_known_fields(entry) for entry in design.working],
        "cycles": [_cycle_fields(design, cycle) for cycle in design.cycles],
        **(_version_2_fields(design) if design.anatomy.version > 1 else {}),
        **({"lightpaths": _lightpath_entries(design)} if design.has_routes else {}),
        "unprotected": [{"source": s.source, "target": s.target} for s in design.unprotected],
        "limits": asdict(design.limits),
        "working_units": design.working_units,
        "spare_units": design.spare_units,
    }
    return json_text(fields)


def _known_fields(entry: Working) -> Fields:
    return {key: value for key, value in vars(entry).items() if value is not None}


def _lightpath_entries(design: Design) -> Encoded:
    """Where lightpaths have backups, a missing one is stated as null.

    They are most of a large file, so each name and number is encoded only once.
    """
    text, end_to_end, entries = cache(encode), design.anatomy.end_to_end, Encoded()
    for one in design.lightpaths:
        entry = f'"route": [{", ".join(map(text, one.route))}]'
        if one.backup is not None:
            entry += f', "backup": [{", ".join(map(text, one.backup))}]'
        elif end_to_end:
            entry += ', "backup": null'
        entry += f', "units": {text(one.units)}'
        if one.wavelength is not None and not end_to_end:
            entry += f', "wavelength": {text(one.wavelength)}'
        entries.append(f"{{{entry}}}")
    return entries


def _cycle_fields(design: Design, cycle: PCycle) -> Fields:
    fields: Fields = {"nodes": cycle.nodes, "copies": cycle.copies}
    if cycle.wavelength is not None:
        fields["wavelength"] = cycle.wavelength
    if design.anatomy.end_to_end:
        fields["protects"] = cycle.protects
    return fields


def _version_2_fields(design: Design) -> Fields:
    spare = (Spare(*arc, units) for arc, units in sorted(design.spare_by_arc().items()))
    groups = design.failures.groups
    fields: Fields = {
        "spare": [vars(entry) for entry in spare],
        "failures": {"nodes": design.failures.nodes, "groups": [group.spans for group in groups]},
    }
    if groups:
        fields["group_names"] = [group.name for group in groups]
    if design.anatomy.detours:
        fields["restoration"] = [vars(detour) for detour in design.restoration]
    if design.anatomy.end_to_end:
        fields["rerouted"] = design.rerouted
    return fields


# Reading


@in_bulk()
def design_of_json(text: str) -> Design:
    """The design that :func:`design_json` wrote as this text."""
    return _parse(json.loads(text))


def _parse(fields: Any) -> Design:
    if is_state(fields):
        raise InputError("a simulation's state, not a design. `pcycle-lab verify` checks it.")
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f'not a design file: it lacks "format": "{FORMAT}".')
    scheme = _scheme(fields)
    mode = required(fields, "mode", str)
    if mode not in _MODES:
        raise InputError(f"the mode is {mode!r}, not {' or '.join(_MODES)}.")
    anatomy = SCHEMES[scheme].anatomy
    cycles = required(fields, "cycles", list) if anatomy.cycles else []
    design = Design(
        _network(fields),
        tuple(map(_working, required(fields, "working", list))),
        tuple(_cycle(entry, anatomy.end_to_end) for entry in cycles),
        mode,
        tuple(Span(*span_ends(entry)) for entry in optional(fields, "unprotected", list, ())),
        _limits(optional(fields, "limits", dict, {})),
        scheme,
        lightpaths=_lightpaths(fields, anatomy.end_to_end),
    )
    return design if anatomy.version == 1 else _with_version_2_parts(design, fields)


def _scheme(fields: Fields) -> str:
    """The file's scheme, provided that we know it and its version, and that the two agree."""
    version = required(fields, "version", int)
    if version > NEWEST_VERSION:
        raise InputError(
            f"a newer pcycle-lab wrote this design (version {version}). Upgrade to read it."
        )
    if version < 1:
        raise InputError(f"no design file has version {version}: they have version 1 or 2.")
    if version == 1:
        scheme = optional(fields, "scheme", str, "pcycle")
    else:
        scheme = required(fields, "scheme", str)
    if scheme not in SCHEMES:
        raise InputError(
            f"the scheme {scheme!r:.40} is unknown. This pcycle-lab knows {', '.join(SCHEMES)}."
        )
    if version != SCHEMES[scheme].anatomy.version:
        raise InputError(
            f"a design of the scheme {scheme} has version {SCHEMES[scheme].anatomy.version}, "
            f"but this file says version {version}."
        )
    return scheme


def _with_version_2_parts(design: Design, fields: Fields) -> Design:
    spare = required(fields, "spare", list)
    design = replace(
        design,
        failures=_failure_set(fields),
        spare=tuple(Spare(*span_ends(entry), required(entry, "units", int)) for entry in spare),
    )
    if design.anatomy.cycles and design.spare_by_arc() == design.cycle_units_by_arc():
        design = replace(design, spare=None)
    if design.anatomy.detours:
        detours = tuple(map(_detour, required(fields, "restoration", list)))
        design = replace(design, restoration=detours)
    if design.anatomy.end_to_end:
        design = replace(design, rerouted=optional(fields, "rerouted", int, 0))
    return design


def _network(fields: Fields) -> Network:
    places = {
        required(node, "name", str): optional(node, "position", list)
        for node in optional(fields, "nodes", list, ())
    }
    for name, place in places.items():
        if place is not None and not _is_pair(place, float):
            raise InputError(f"the position of {name} is not two numbers.")
    return Network.build(
        spans_in(fields),
        nodes=places,
        name=optional(fields, "name", str, ""),
        positions={name: (place[0], place[1]) for name, place in places.items() if place},
        geographic=optional(fields, "geographic", bool, False),
    )


def _limits(entry: Fields) -> Limits:
    return Limits(
        optional(entry, "max_length_km", float),
        optional(entry, "max_hops", int),
        optional(entry, "arc_capacity", int),
        optional(entry, "wavelength_capacity", int),
    )


def _failure_set(fields: Fields) -> FailureSet:
    entry = required(fields, "failures", dict)
    groups = required(entry, "groups", list)
    numbers = [str(number) for number in range(1, len(groups) + 1)]
    names = optional(fields, "group_names", list, numbers)
    if len(names) != len(groups) or not all(is_kind(name, str) for name in names):
        raise InputError('"group_names" must hold one string for each shared-risk group.')
    return FailureSet(required(entry, "nodes", bool), tuple(map(_group, names, groups)))


def _group(name: str, spans: Any) -> RiskGroup:
    if not is_kind(spans, list) or not all(_is_pair(ends, str) for ends in spans):
        raise InputError(f"the shared-risk group {name} must be a list of pairs of node names.")
    return RiskGroup(name, tuple((source, target) for source, target in spans))


def _working(entry: Any) -> Working:
    units = required(entry, "units", int)
    return Working(*span_ends(entry), units, optional(entry, "wavelength", int))


def _cycle(entry: Any, protects_routes: bool) -> PCycle:
    protects = required(entry, "protects", list) if protects_routes else []
    return PCycle(
        node_names(required(entry, "nodes", list), "cycle"),
        required(entry, "copies", int),
        optional(entry, "wavelength", int),
        tuple(node_names(route, "route") for route in protects),
    )


def _detour(entry: Any) -> Detour:
    return Detour(node_names(required(entry, "path", list), "path"), required(entry, "units", int))


def _lightpaths(fields: Fields, are_required: bool) -> tuple[Lightpath, ...]:
    if fields.get("lightpaths") is None and not are_required:
        return ()
    return tuple(map(_lightpath, required(fields, "lightpaths", list)))


def _lightpath(entry: Any) -> Lightpath:
    backup = optional(entry, "backup", list)
    return Lightpath(
        node_names(required(entry, "route", list), "route"),
        None if backup is None else node_names(backup, "backup"),
        required(entry, "units", int),
        optional(entry, "wavelength", int),
    )


def _is_pair(value: Any, kind: type) -> bool:
    return is_kind(value, list) and len(value) == 2 and all(is_kind(x, kind) for x in value)
