"""Choosing among the sheets of a workbook: one of links, one of demands, one of nodes."""

from dataclasses import replace

from pcycle_lab.decoding.faults import Fault, NotATable, shown
from pcycle_lab.decoding.table import MAX_PREAMBLE, Row, Table, node_name
from pcycle_lab.errors import some
from pcycle_lab.formats.contents import ReadOptions, Request, Role
from pcycle_lab.formats.coordinates import Axes, read_positions
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.fields import find_name
from pcycle_lab.formats.tables.node_list import degree_columns
from pcycle_lab.formats.tables.reading import attach_demands, read_table


def read_workbook(sheets: list[Table], request: Request) -> Draft:
    """The one sheet that holds what is wanted. A network takes demands and places from others."""
    if len(sheets) == 1:
        return read_table(sheets[0], request)
    tables = _tables(sheets, request.options)
    sheet = _wanted_sheet(tables, request.role)
    draft = read_table(sheet, replace(request, file_name=""))
    draft.notes.append(f"The {draft.format} is the sheet {shown(sheet.sheet)}.")
    if draft.links:
        _add_positions(draft, sheets, request.options.decimal)
        _add_demands(draft, [pair for pair in tables if pair[0] is not sheet])
    return draft


def _wanted_sheet(tables: list[tuple[Table, Draft]], role: Role | None) -> Table:
    wants_links = role not in (Role.TRAFFIC, Role.WORKING)
    fitting = [sheet for sheet, draft in tables if bool(draft.links) == wants_links]
    return _only(fitting or [sheet for sheet, _ in tables])


def _tables(sheets: list[Table], options: ReadOptions) -> list[tuple[Table, Draft]]:
    """Each sheet that is a list or a matrix, with what it seems to hold."""
    found, faults = [], []
    for sheet in sheets:
        try:
            found.append((sheet, read_table(sheet, Request(None, _options_for(sheet, options)))))
        except NotATable as fault:
            faults.append(fault)
    if not found:
        raise faults[0]
    return found


def _options_for(sheet: Table, options: ReadOptions) -> ReadOptions:
    """The options without the columns that this sheet does not have."""

    def has(name: str | None) -> bool:
        top = sheet.rows[:MAX_PREAMBLE]
        return name is not None and any(find_name(row.cells, name) is not None for row in top)

    ends = options.end_columns
    return replace(
        options,
        length_column=options.length_column if has(options.length_column) else None,
        volume_column=options.volume_column if has(options.volume_column) else None,
        end_columns=ends if ends and all(map(has, ends)) else None,
    )


def _only(sheets: list[Table]) -> Table:
    if len(sheets) > 1:
        raise Fault(
            "",
            f"The sheets {some(shown(sheet.sheet) for sheet in sheets)} could each be meant. "
            "Name them Links and Demands, hide the others, or save one as CSV.",
        )
    return sheets[0]


def _add_demands(draft: Draft, others: list[tuple[Table, Draft]]) -> None:
    traffic = [(sheet, other) for sheet, other in others if not other.links]
    if len(traffic) == 1:
        [(sheet, demands)] = traffic
        attach_demands(draft, demands, f"the sheet {shown(sheet.sheet)}")


def _add_positions(draft: Draft, sheets: list[Table], decimal: str | None) -> None:
    """Take degrees from a sheet that lists every node with its latitude and longitude."""
    for sheet in sheets:
        header = next(filter(degree_columns, sheet.rows[:MAX_PREAMBLE]), None)
        columns = degree_columns(header) if header else None
        if header and columns and (rows := _rows_of_nodes(sheet, header, draft)):
            draft.positions = read_positions(sheet, rows, columns, decimal, draft.notes)
            draft.axes = Axes.DEGREES
            return


def _rows_of_nodes(sheet: Table, header: Row, draft: Draft) -> dict[str, Row] | None:
    """Each node's row, by the first column that names them all."""
    below = [row for row in sheet.rows if row.number > header.number]
    for column in range(header.width):
        rows = {node_name(row.cell(column), sheet.where(row)): row for row in below}
        if rows.keys() >= draft.labels.keys():
            return {node: rows[node] for node in draft.labels}
    return None
