"""Reading one table: in sections, as a matrix, or as a list."""

from dataclasses import replace

from pcycle_lab.decoding.faults import Fault, NotATable
from pcycle_lab.decoding.table import Table
from pcycle_lab.formats.contents import Request, Role
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.finishing import finish
from pcycle_lab.formats.matching import match_nodes
from pcycle_lab.formats.tables.lists.adjacency import read_adjacency_list
from pcycle_lab.formats.tables.lists.bare import (
    bare_shape,
    has_numbered_columns,
    with_index_unnamed,
)
from pcycle_lab.formats.tables.lists.headed import headed_shape
from pcycle_lab.formats.tables.lists.pairs import read_list
from pcycle_lab.formats.tables.lists.shape import ListShape
from pcycle_lab.formats.tables.matrices.bare import bare_grid
from pcycle_lab.formats.tables.matrices.grid import Square
from pcycle_lab.formats.tables.matrices.labelled import labelled_grid
from pcycle_lab.formats.tables.matrices.values import read_matrix
from pcycle_lab.formats.tables.node_list import declare_nodes
from pcycle_lab.formats.tables.preamble import account_for
from pcycle_lab.formats.tables.sections import Sections, find_sections


def read_table(table: Table, request: Request) -> Draft:
    """What a table holds, if every row of it can be accounted for."""
    if not table.rows:
        raise NotATable(table.where(), "There are no rows of data. Export the file again.")
    table = with_index_unnamed(table)
    if sections := find_sections(table):
        return _read_sections(table, sections, request)
    return _read_piece(table, request)


def attach_demands(draft: Draft, traffic: Draft, origin: str) -> None:
    """Add the demands that come with a network, from the part of its file named by ``origin``."""
    network = finish(draft, "")
    ids = {name: node for node, name in draft.names().items()}
    try:
        names = match_nodes(traffic, network.network, network.order)
    except Fault as fault:  # The network is sound without them.
        draft.notes.append(f"The demands of {origin} are left out. {fault}")
        return
    for source, target, volume, where in traffic.demands:
        draft.add_demand(ids[names[source]], ids[names[target]], volume or 0, where)
    draft.notes += [*traffic.notes, f"The demands are {origin}."]
    draft.columns = traffic.columns | draft.columns


def _read_sections(table: Table, sections: Sections, request: Request) -> Draft:
    traffic = replace(request, role=Role.WORKING if request.role is Role.WORKING else Role.TRAFFIC)
    wants_traffic = request.role in (Role.TRAFFIC, Role.WORKING)
    if sections.demands and (wants_traffic or not sections.links):
        draft = _read_piece(sections.demands, traffic)
        # The counts at the top are those of the network.
        account_for(table, [] if sections.links else sections.others, draft, len(draft.demands))
        return draft
    assert sections.links
    draft = _read_piece(sections.links, _for_links(sections, request))
    if sections.nodes:
        declare_nodes(draft, sections.nodes, request.options.decimal)
    account_for(table, sections.others, draft, len(draft.links) or len(draft.demands))
    if sections.demands:
        where = table.where(sections.demands.rows[0])
        attach_demands(draft, _read_piece(sections.demands, traffic), f"the rows from {where}")
    return draft


def _for_links(sections: Sections, request: Request) -> Request:
    """Rows that the file calls links are no demands, though they may give working units."""
    if sections.marked and request.role is not Role.WORKING:
        return replace(request, role=Role.NETWORK)
    return request


def _read_piece(table: Table, request: Request) -> Draft:
    """Try the surest signs first: matching labels, a header, a square, then position alone."""
    ends = request.options.end_columns
    if ends or has_numbered_columns(table):
        return read_list(table, headed_shape(table, ends) or bare_shape(table, request), request)
    if adjacency := read_adjacency_list(table, request):
        return adjacency
    if grid := labelled_grid(table):
        return read_matrix(table, grid, request)
    shape = headed_shape(table, None)
    if grid := _grid_despite(shape, table) if shape else bare_grid(table):
        return read_matrix(table, grid, request)
    return read_list(table, shape or bare_shape(table, request), request)


def _grid_despite(shape: ListShape, table: Table) -> Square | None:
    """A,B,C above a square names nodes, although A and B could name the ends of a list."""
    if not shape.header or len(shape.rows) > len(shape.header.filled):
        return None
    grid = bare_grid(table)
    return grid if grid and grid.labels and grid.has_empty_diagonal else None
