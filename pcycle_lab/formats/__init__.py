"""Reading networks, traffic, cycles and shared-risk groups from other people's files.

``detection`` recognises a file and hands it to a reader in ``graphs`` or ``tables``. The reader
fills a ``Draft``, which ``finishing`` turns into ``Contents``. The package uses ``decoding`` and
``model``. See docs/reference/formats.md.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from pcycle_lab.decoding.delimited import split_text
from pcycle_lab.decoding.faults import Fault, UnclearTable, shown
from pcycle_lab.decoding.table import Table
from pcycle_lab.decoding.text import decode, read_bytes
from pcycle_lab.decoding.workbook import is_workbook, read_sheets
from pcycle_lab.errors import InputError
from pcycle_lab.formats.contents import Contents, Demand, ReadOptions, Role
from pcycle_lab.formats.cycle_list import cycles_of, split_cycle_lines
from pcycle_lab.formats.detection import read_draft
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.fields import LENGTH_KEY, VOLUME_KEY
from pcycle_lab.formats.finishing import finish, named_demands
from pcycle_lab.formats.graphs.topohub_library import load_topohub
from pcycle_lab.formats.matching import match_nodes
from pcycle_lab.formats.risk_groups import groups_of
from pcycle_lab.model.failures import RiskGroup
from pcycle_lab.model.network import Arc, Network

__all__ = [
    "Contents",
    "Demand",
    "ReadOptions",
    "inspect_file",
    "load_topohub",
    "read_cycles",
    "read_demands",
    "read_groups",
    "read_network",
    "read_working",
]

DETECT = ReadOptions()

_WOULD_DO = {
    Role.NETWORK: ("source,target,length_km", "A,B,120", "B,C,85"),
    Role.TRAFFIC: ("source,target,demand", "A,B,4", "B,C,2"),
    Role.WORKING: ("source,target,units", "A,B,4", "B,A,2"),
}


def read_network(
    path: str | Path,
    options: ReadOptions = DETECT,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    length_column: str | None = None,
    volume_column: str | None = None,
    end_columns: Sequence[str] | None = None,
) -> Contents:
    """The network in a file of any known format, with the demands that the file holds.

    The keywords settle what the file leaves open, as the config keys of the same names do.

    Parameters:
        decimal: ``"point"`` or ``"comma"``.
        encoding: A text encoding, such as ``"cp1252"``.
        length_column, volume_column: The column or attribute of the lengths, and that of the
            volumes of the file's demands.
        end_columns: The two columns or attributes that hold a span's ends.

    Raises:
        InputError: If the file is faulty or ambiguous. The message names line, cause and remedy.
    """
    keywords = ReadOptions(decimal, encoding, length_column, volume_column, _pair(end_columns))
    given = {name: value for name, value in vars(keywords).items() if value is not None}
    with _naming(path, Role.NETWORK):
        draft = _draft(path, Role.NETWORK, replace(options, **given))
        contents = finish(draft, Path(path).stem)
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
    with _naming(path, Role.TRAFFIC):
        draft = _traffic(path, Role.TRAFFIC, options)
        demands = named_demands(draft, match_nodes(draft, network, order), draft.notes)
        notes = tuple(dict.fromkeys(draft.notes))
        return Contents(draft.format, network, demands, notes, tuple(order or ()), draft.columns)


def read_working(
    path: str | Path, network: Network, options: ReadOptions = DETECT
) -> dict[Arc, int]:
    """The working units on each arc that a ``source,target,units`` table lists."""
    with _naming(path, Role.WORKING):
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


def read_cycles(
    path: str | Path, network: Network, options: ReadOptions = DETECT
) -> list[tuple[str, ...]]:
    """The simple cycles of ``network`` that a file lists, one a line.

    Each keeps its direction and its first node, and one that is listed twice comes twice.
    """
    with _naming(path):
        table = _one_table(path, options, lambda text: split_cycle_lines(text, network))
        return cycles_of(table, network)


def read_groups(
    path: str | Path, network: Network, options: ReadOptions = DETECT
) -> tuple[RiskGroup, ...]:
    """The shared-risk groups of a ``group,source,target`` table, in the order of the file."""
    with _naming(path):
        return groups_of(_one_table(path, options, split_text), network)


def inspect_file(path: str | Path, options: ReadOptions = DETECT) -> Contents:
    """What a file holds, be it a network or only traffic."""
    with _naming(path, Role.TRAFFIC if options.volume_column else Role.NETWORK):
        contents = finish(_draft(path, None, options), Path(path).stem)
        if not contents.network.nodes:
            raise Fault("", "The file holds no nodes. Give a network or its traffic.")
        return contents


def _draft(path: str | Path, role: Role | None, options: ReadOptions) -> Draft:
    """The file's draft. A column that the user names is either used or refused."""
    options = _checked(options)
    draft = read_draft(Path(path), role, options)
    for wanted, used, key in (
        (options.length_column, "length", LENGTH_KEY),
        (options.volume_column, "volume", VOLUME_KEY),
    ):
        if wanted is not None and used not in draft.columns:
            raise Fault("", f"This {draft.format} has no {used} column to name. Leave out {key}.")
    return draft


def _checked(options: ReadOptions) -> ReadOptions:
    """The options with their columns as text, since a column's number may come as a number."""
    if options.decimal not in (None, "point", "comma"):
        raise InputError(f"The decimal mark is {shown(options.decimal)}. Give point or comma.")
    length, volume = options.length_column, options.volume_column
    return replace(
        options,
        length_column=None if length is None else str(length),
        volume_column=None if volume is None else str(volume),
        end_columns=_pair(options.end_columns),
    )


def _pair(names: Sequence[str] | None) -> tuple[str, str] | None:
    if names is None:
        return None
    if isinstance(names, str) or len(names) != 2 or str(names[0]) == str(names[1]):
        raise InputError(f"end_columns is {shown(names)}. Give two columns, as in [from,to].")
    return str(names[0]), str(names[1])


def _traffic(path: str | Path, role: Role, options: ReadOptions) -> Draft:
    draft = _draft(path, role, options)
    if not draft.demands and draft.format != "traffic matrix":
        raise Fault("", f"This {draft.format} file holds no demands. Give a file of traffic.")
    return draft


def _one_table(path: str | Path, options: ReadOptions, split: Callable[[str], Table]) -> Table:
    """The only sheet of a workbook, or a text as ``split`` parts it."""
    data = read_bytes(Path(path))
    if not is_workbook(data):
        return split(decode(data, options.encoding, []))
    sheets = read_sheets(data)
    if len(sheets) > 1:
        raise Fault("", "The workbook has several sheets. Save the one that is meant as CSV.")
    return sheets[0]


@contextmanager
def _naming(path: str | Path, role: Role | None = None) -> Iterator[None]:
    """Put the file and the place before a fault's message, and after it a table that would do."""
    try:
        yield
    except InputError as error:
        where = f", {error.where}" if isinstance(error, Fault) and error.where else ""
        message = f"{path}{where}: {error}"
        if role and isinstance(error, UnclearTable):
            message = "\n  ".join([f"{message} A CSV file like this would do:", *_WOULD_DO[role]])
        raise InputError(message) from None
