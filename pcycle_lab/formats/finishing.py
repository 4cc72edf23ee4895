"""The rules that turn a draft into a network, which are the same for every format."""

import math
from collections.abc import Mapping
from dataclasses import replace

from pcycle_lab.decoding.faults import Fault
from pcycle_lab.errors import counted, readable, some
from pcycle_lab.formats.contents import Contents, Demand
from pcycle_lab.formats.coordinates import Axes, are_degrees, detour_ratio, without_placeholders
from pcycle_lab.formats.draft import Draft, GivenPair, numeric_order
from pcycle_lab.model.network import Arc, Network, Position, Span, great_circle_km, span_key

Lengths = dict[Arc, float | None]

LONGEST_PLAUSIBLE_KM = 50_000
_LARGEST_PLAUSIBLE_DETOUR = 300  # Lengths in metres are 1,000 times their great circles.


def finish(draft: Draft, name: str) -> Contents:
    """The network and demands of a draft, with links merged into spans and lengths settled."""
    names, notes = draft.names(), list(draft.notes)
    if renamed := [names[node] for node, label in draft.labels.items() if names[node] != label]:
        notes.append(f"Nodes that share a label have their id added: {some(renamed, 4)}.")
    lengths = _merged_links(draft, names, notes)
    positions = _positions(draft, names)
    geographic = are_degrees(draft.axes, positions, lengths)
    if lengths:
        lengths = _settled_lengths(draft, lengths, positions, geographic, notes)
    network = Network.build(
        (Span(*ends, length) for ends, length in lengths.items()),
        nodes=names.values(),
        name=readable(name),
        positions=positions,
        geographic=geographic,
    )
    demands = named_demands(draft, names, notes)
    return Contents(
        draft.format,
        replace(network, ties_by_length=draft.ties_by_length),
        demands,
        notes=tuple(dict.fromkeys(notes)),
        order=tuple(names.values()) if draft.ordered else numeric_order(network.nodes),
        columns=draft.columns,
        unused=tuple(draft.unused),
    )


def named_demands(draft: Draft, names: Mapping[str, str], notes: list[str]) -> tuple[Demand, ...]:
    """The draft's demands between two different nodes, each id replaced by its name."""
    listed = [Demand(names[a], names[b], volume or 0.0) for a, b, volume, _ in draft.demands]
    demands = tuple(demand for demand in listed if demand.source != demand.target)
    if looped := len(listed) - len(demands):
        notes.append(f"Left out {counted(looped, 'demand')} from a node to itself.")
    return demands


def _positions(draft: Draft, names: Mapping[str, str]) -> dict[str, Position]:
    positions = {names[node]: point for node, point in draft.positions.items()}
    if draft.axes in (Axes.DEGREES, Axes.USUALLY_DEGREES):
        return without_placeholders(positions)
    return positions if len(set(positions.values())) > 1 else {}


def _merged_links(draft: Draft, names: Mapping[str, str], notes: list[str]) -> Lengths:
    """One span for each pair of nodes that has links, with the greatest of their lengths."""
    by_span: dict[Arc, list[GivenPair]] = {}
    for link in draft.links:
        if link.source != link.target:
            by_span.setdefault(span_key(names[link.source], names[link.target]), []).append(link)
    kept = sum(map(len, by_span.values()))
    if kept < len(draft.links):
        notes.append(f"Left out {counted(len(draft.links) - kept, 'self-loop')}.")
    if kept > len(by_span):
        notes.append(
            f"Parallel and opposite links are merged: {kept:,} links make "
            f"{counted(len(by_span), 'span')}."
        )
    _check_equal_lengths(by_span, draft.multigraph, notes)
    return {
        ends: max((link.value for link in links if link.value is not None), default=None)
        for ends, links in by_span.items()
    }


def _check_equal_lengths(
    by_span: Mapping[Arc, list[GivenPair]], may_differ: bool, notes: list[str]
) -> None:
    unequal = []
    for ends, links in by_span.items():
        known = [(link.value, link.where) for link in links if link.value is not None]
        for length, where in known[1:]:
            first, first_place = known[0]
            if math.isclose(length, first, rel_tol=1e-7):
                continue
            if not may_differ:
                raise Fault(
                    where,
                    f"Span {Span(*ends)} has two different lengths: {length:.10g} km here and "
                    f"{first:.10g} km at {first_place}. Keep one. Demands belong in a file of "
                    "their own, given as traffic.path.",
                )
            unequal.append(str(Span(*ends)))
            break
    if unequal:
        notes.append(f"Where merged links differ, the longest counts: {some(unequal, 4)}.")


def _settled_lengths(
    draft: Draft,
    lengths: Lengths,
    positions: Mapping[str, Position],
    geographic: bool,
    notes: list[str],
) -> Lengths:
    """The file's own lengths if it has any, else great circles, else none."""
    lengths = _without_marks(lengths, draft.unit_stated, notes)
    if set(lengths.values()) != {None}:
        _check_scale(draft, detour_ratio(positions, lengths) if geographic else None, notes)
    elif geographic and draft.great_circles:
        notes.append("Lengths are great circles between the nodes' coordinates.")
        lengths = {ends: _great_circle(ends, positions) for ends in lengths}
    elif positions and not geographic:
        notes.append("The spans have no lengths: the coordinates are not known to be degrees.")
        return lengths
    else:
        notes.append("The spans have no lengths.")
        return lengths
    _note_odd_lengths(lengths, notes)
    return lengths


def _without_marks(lengths: Lengths, unit_stated: bool, notes: list[str]) -> Lengths:
    """A value of 0 or 1 on every link only marks that the link exists."""
    given = set(lengths.values()) - {None}
    if given == {0} or (given == {1} and not unit_stated):
        notes.append(f"Every link has the value {given.pop():g}, which is not a length.")
        return dict.fromkeys(lengths)
    return lengths


def _great_circle(ends: Arc, positions: Mapping[str, Position]) -> float | None:
    start, end = map(positions.get, ends)
    return great_circle_km(start, end) if start and end else None


def _note_odd_lengths(lengths: Lengths, notes: list[str]) -> None:
    for value, state in ((None, "No length is known"), (0, "The length is 0 km")):
        if spans := [str(Span(*ends)) for ends, length in lengths.items() if length == value]:
            notes.append(f"{state} for {counted(len(spans), 'span')}: {some(spans, 3)}.")


def _check_scale(draft: Draft, detour: float | None, notes: list[str]) -> None:
    longest = max(draft.links, key=lambda link: link.value or 0)
    too_long = (longest.value or 0) > LONGEST_PLAUSIBLE_KM
    if (too_long or (detour or 0) > _LARGEST_PLAUSIBLE_DETOUR) and not draft.unit_stated:
        raise Fault(
            longest.where,
            f"The length {longest.value:.10g} has no unit and is too long to be km. "
            "Name the unit, as in length_m or length_km.",
        )
    if detour is not None and not 0.8 <= detour <= 3:
        notes.append(f"Lengths are about {detour:.2g} times the great circles. Check their unit.")
