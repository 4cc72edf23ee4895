"""Choosing between list and matrix, and among the sheets of a workbook."""

from pcycle_lab.errors import some
from pcycle_lab.formats.columns import named_layout, positional_layout
from pcycle_lab.formats.coordinates import Axes
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.faults import Fault, NotATable, shown
from pcycle_lab.formats.gnpy_sheets import read_gnpy_sheets
from pcycle_lab.formats.grid import bare_grid, labelled_grid
from pcycle_lab.formats.matching import match_nodes
from pcycle_lab.formats.matrix import read_matrix
from pcycle_lab.formats.pair_list import read_list
from pcycle_lab.formats.table import MAX_PREAMBLE, Role, Table, node_name
from pcycle_lab.formats.vocabulary import LATITUDE, LONGITUDE, words


def read_table(table: Table, role: Role | None, decimal: str | None, file_name: str) -> Draft:
    """Try the surest signs first: matching labels, a header, a square, then position alone."""
    if not table.rows:
        raise NotATable(table.where(), "There are no rows of data. Export the file again.")
    grid = labelled_grid(table)
    layout = None if grid else named_layout(table)
    if not (grid or layout):
        grid = bare_grid(table)
    elif layout and layout.header and len(layout.rows) <= len(layout.header.filled):
        # A,B,C above a square names nodes, although A and B could name the ends of a list.
        grid = bare_grid(table)
        grid = grid if grid and grid.labels and grid.has_empty_diagonal else None
    if grid:
        return read_matrix(table, grid, role, decimal, file_name)
    return read_list(table, layout or positional_layout(table, role), role, decimal, file_name)


def read_workbook(
    tables: list[Table], role: Role | None, decimal: str | None, file_name: str
) -> Draft:
    if gnpy := read_gnpy_sheets(tables, role, decimal):
        return gnpy
    if len(tables) == 1:
        return read_table(tables[0], role, decimal, file_name)
    found, faults = [], []
    for table in tables:
        try:
            found.append((table, read_table(table, None, decimal, "")))
        except NotATable as fault:
            faults.append(fault)
    if not found:
        raise faults[0]
    networks = [(table, draft) for table, draft in found if draft.links]
    traffic = [(table, draft) for table, draft in found if not draft.links]
    wanted = traffic if role in (Role.TRAFFIC, Role.WORKING) else networks
    table = _only([table for table, _ in wanted or found])
    draft = read_table(table, role, decimal, "")
    draft.notes.append(f"The {draft.format} is the sheet {shown(table.sheet)}.")
    if draft.links:
        _add_positions(draft, tables, decimal)
        if len(traffic) == 1 and traffic[0][0] is not table:
            _add_demands(draft, *traffic[0])
    return draft


def _only(tables: list[Table]) -> Table:
    if len(tables) > 1:
        raise Fault(
            "",
            f"The sheets {some(shown(table.sheet) for table in tables)} could each be meant. "
            "Name them Links and Demands, hide the others, or save one as CSV.",
        )
    return tables[0]


def _add_demands(draft: Draft, table: Table, traffic: Draft) -> None:
    network = draft.finish("")
    ids = {name: node for node, name in draft.names().items()}
    try:
        names = match_nodes(traffic, network.network, network.order)
    except Fault as fault:  # The network is sound without them.
        draft.notes.append(f"The demands of sheet {shown(table.sheet)} are left out. {fault}")
        return
    for source, target, volume, where in traffic.demands:
        draft.add_demand(ids[names[source]], ids[names[target]], volume or 0, where)
    draft.notes += [*traffic.notes, f"The demands are the sheet {shown(table.sheet)}."]


def _add_positions(draft: Draft, tables: list[Table], decimal: str | None) -> None:
    """Take degrees from a sheet that lists every node with its latitude and longitude."""
    for table in tables:
        for index, header in enumerate(table.rows[:MAX_PREAMBLE]):
            axes = [
                [column for column, name in enumerate(header.cells) if axis & set(words(name))]
                for axis in (LONGITUDE, LATITUDE)
            ]
            if [len(columns) for columns in axes] != [1, 1]:
                continue
            for column in range(header.width):
                rows = {
                    node_name(r.cell(column), table.where(r)): r for r in table.rows[index + 1 :]
                }
                if rows.keys() >= draft.labels.keys():
                    cells = {
                        node: [(rows[node].cell(c), table.where(rows[node])) for [c] in axes]
                        for node in draft.labels
                    }
                    both = (cell for pair in cells.values() for cell in pair)
                    numbers = table.numbers(both, decimal, draft)
                    for node, pair in cells.items():
                        x, y = (numbers.read(*cell, "coordinate") for cell in pair)
                        if x is not None and y is not None and abs(x) + abs(y) < 1e100:
                            draft.positions[node] = x, y
                    draft.axes = Axes.DEGREES
                    return
            break
