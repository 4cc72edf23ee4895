"""Readers of network and traffic files. docs/formats.md says what is taken from each format."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.formats.contents import Contents, Demand, ReadOptions
from pcycle_lab.formats.detection import read_draft
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.faults import Fault, counted
from pcycle_lab.formats.matching import match_nodes
from pcycle_lab.formats.table import Role
from pcycle_lab.formats.topohub_library import load_topohub
from pcycle_lab.network import Arc, Network

__all__ = [
    "Contents",
    "Demand",
    "ReadOptions",
    "inspect_file",
    "load_topohub",
    "read_demands",
    "read_network",
    "read_working",
]

DETECT = ReadOptions()


def read_network(path: str | Path, options: ReadOptions = DETECT) -> Contents:
    """The network in a file of any known format, with the demands that the file holds."""
    with _naming(path):
        contents = read_draft(Path(path), Role.NETWORK, options).finish(Path(path).stem)
        if contents.demands and not contents.network.spans:
            raise Fault("", "The file holds traffic but no spans. Give it as traffic.path.")
        if not contents.network.spans:
            raise Fault("", "The file holds no spans. Give a network with links.")
        return contents


def read_demands(
    path: str | Path,
    network: Network,
    options: ReadOptions = DETECT,
    *,
    order: Sequence[str] | None = None,
) -> Contents:
    """The demands in a file, between the nodes of ``network``.

    Nodes that the file gives only by position are matched to ``order``, by default the order of
    the numbers in the network's node names.
    """
    with _naming(path):
        draft = _traffic(path, Role.TRAFFIC, options)
        names = match_nodes(draft, network, order)
        listed = [Demand(names[a], names[b], volume or 0.0) for a, b, volume, _ in draft.demands]
        demands = tuple(demand for demand in listed if demand.source != demand.target)
        if looped := len(listed) - len(demands):
            draft.notes.append(f"Left out {counted(looped, 'demand')} from a node to itself.")
        notes = tuple(dict.fromkeys(draft.notes))
        return Contents(draft.format, network, demands, notes, tuple(order or ()))


def read_working(
    path: str | Path, network: Network, options: ReadOptions = DETECT
) -> dict[Arc, int]:
    """The working units on each arc that a ``source,target,units`` table lists."""
    with _naming(path):
        draft = _traffic(path, Role.WORKING, options)
        # No note can be returned, so nodes are matched by name and never by position.
        draft.anonymous &= set(draft.labels) != set(network.nodes)
        names = match_nodes(draft, network, ())
        units: dict[Arc, int] = {}
        places: dict[Arc, str] = {}
        for source, target, value, where in draft.demands:
            arc, count = (names[source], names[target]), int(value or 0)
            if count != value:
                raise Fault(where, f"{value:g} is not a whole number of units. Round it up.")
            if arc in places:
                raise Fault(where, f"{arc[0]}→{arc[1]} is also given at {places[arc]}. Keep one.")
            if arc in network.arc_index:
                units[arc], places[arc] = count, where
            elif count:
                raise Fault(
                    where,
                    f"No span joins {arc[0]} and {arc[1]}. Correct the row, or use traffic=file "
                    "for demands that need routing.",
                )
        return units


def inspect_file(path: str | Path, options: ReadOptions = DETECT) -> Contents:
    """What a file holds, be it a network or only traffic."""
    with _naming(path):
        contents = read_draft(Path(path), None, options).finish(Path(path).stem)
        if not contents.network.nodes:
            raise Fault("", "The file holds no nodes. Give a network or its traffic.")
        return contents


def _traffic(path: str | Path, role: Role, options: ReadOptions) -> Draft:
    draft = read_draft(Path(path), role, options)
    if not draft.demands and draft.format != "traffic matrix":
        raise Fault("", f"This {draft.format} file holds no demands. Give a file of traffic.")
    return draft


@contextmanager
def _naming(path: str | Path) -> Iterator[None]:
    """Put the file and the place in it before the message of any fault."""
    try:
        yield
    except InputError as error:
        where = f", {error.where}" if isinstance(error, Fault) and error.where else ""
        raise InputError(f"{path}{where}: {error}") from None
