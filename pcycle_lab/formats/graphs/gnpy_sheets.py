"""GNPy workbooks: the sheets Nodes, Links and Service."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from pcycle_lab.decoding.faults import MAX_NAME, MAX_NODES, Fault, require_at_most, shown
from pcycle_lab.decoding.numerals import Numbers, split_unit
from pcycle_lab.decoding.table import MAX_PREAMBLE, Row, Table, node_name
from pcycle_lab.decoding.words import key
from pcycle_lab.errors import counted, did_you_mean
from pcycle_lab.formats.contents import Role
from pcycle_lab.formats.coordinates import read_positions
from pcycle_lab.formats.draft import Draft, GivenPair
from pcycle_lab.formats.graphs.gnpy_json import gnpy_draft
from pcycle_lab.formats.vocabulary import length_name
from pcycle_lab.model.network import Position


class _Sheet(NamedTuple):
    """A table under a header, with its columns by name."""

    table: Table
    header: Row
    columns: dict[str, int]
    rows: list[Row]

    def cell(self, row: Row, name: str) -> str:
        return row.cell(self.columns.get(name))

    def node(self, row: Row, name: str) -> str:
        return node_name(self.cell(row, name), self.table.where(row))


def _find_sheet(tables: list[Table], name: str, *columns: str) -> _Sheet | None:
    for table in tables:
        for index, row in enumerate(table.rows[:MAX_PREAMBLE] if key(table.sheet) == name else []):
            found = {key(cell): column for column, cell in reversed(list(enumerate(row.cells)))}
            if found.keys() >= set(columns):
                below = table.rows[index + 1 :]
                if below and not any(below[0].cell(found[column]) for column in columns):
                    below = below[1:] if below[0].filled[0][0] not in "0123456789" else below
                return _Sheet(table, row, found, below)
    return None


def read_gnpy_sheets(tables: list[Table], role: Role | None, decimal: str | None) -> Draft | None:
    """The workbook's network or, for traffic, its services. None if it is not GNPy's."""
    service = _find_sheet(tables, "service", "source", "destination", "pathbandwidth")
    if service and role is Role.TRAFFIC:
        return _read_services(service, decimal)
    nodes, links = (
        _find_sheet(tables, "nodes", "city"),
        _find_sheet(tables, "links", "nodea", "nodez"),
    )
    if not (nodes and links):
        return None
    draft = gnpy_draft("GNPy workbook")
    fibres = list(_fibres(links, decimal, draft))
    sites = _sites(nodes, fibres)
    touching = _fibres_by_site(fibres, sites)
    roadms = _roadms(nodes, sites, touching)
    positions = _positions(nodes, sites, decimal, draft)
    for site in roadms:
        draft.add_node(site, nodes.table.where(sites[site]), position=positions.get(site))
    if passed := len(sites) - len(roadms):
        draft.notes.append(
            f"Not nodes: {counted(passed, 'site')} on two links whose Type is not ROADM."
        )
    _add_spans(draft, fibres, touching)
    if service:
        draft.notes.append("The sheet Service is read when the workbook is given as traffic.path.")
    return draft


def _fibres_by_site(fibres: list[GivenPair], sites: dict[str, Row]) -> dict[str, list[int]]:
    touching: dict[str, list[int]] = {site: [] for site in sites}
    for index, fibre in enumerate(fibres):
        for end in (fibre.source, fibre.target):
            if end not in sites:
                hint = did_you_mean(end[:MAX_NAME], sites) or " Add it there."
                raise Fault(fibre.where, f"{shown(end)} is no City of the sheet Nodes.{hint}")
            touching[end].append(index)
    return touching


def _roadms(nodes: _Sheet, sites: dict[str, Row], touching: dict[str, list[int]]) -> list[str]:
    """As in GNPy, a site on two links is an amplifier unless its type says ROADM."""
    roadms = [
        site
        for site, row in sites.items()
        if len(touching[site]) != 2 or key(nodes.cell(row, "type").lower()) == "roadm"
    ]
    return roadms or list(sites)


def _sites(nodes: _Sheet, fibres: list[GivenPair]) -> dict[str, Row]:
    linked = {end for fibre in fibres for end in (fibre.source, fibre.target)}
    sites: dict[str, Row] = {}
    require_at_most(len(nodes.rows), MAX_NODES, "nodes", nodes.table.where())
    for row in nodes.rows:
        city, where = nodes.node(row, "city"), nodes.table.where(row)
        if row is nodes.rows[-1] and row.is_total and city not in linked:
            continue
        if not city or city in sites:
            raise Fault(where, f"The City {shown(city)} is empty or given twice. Correct it.")
        sites[city] = row
    return sites


def _positions(
    nodes: _Sheet, sites: dict[str, Row], decimal: str | None, draft: Draft
) -> dict[str, Position]:
    """Positions only serve drawings here, so faulty ones cost no more than a note."""
    try:
        return read_positions(
            nodes.table,
            sites,
            (nodes.columns.get("longitude"), nodes.columns.get("latitude")),
            decimal,
            draft.notes,
        )
    except Fault as fault:
        draft.notes.append(f"Coordinates are left out ({fault.where}). {fault}")
        return {}


def _fibres(links: _Sheet, decimal: str | None, draft: Draft) -> Iterator[GivenPair]:
    """Each link with the longer of its east and west distances. GNPy's default is not taken."""
    meanings = enumerate(map(length_name, links.header.cells))
    units = {column: meaning.km_per_unit for column, meaning in meanings if meaning}
    rows = [row for row in links.rows if not row.is_total or links.cell(row, "nodez")]
    cells = ((row.cell(column), links.table.where(row)) for row in rows for column in units)
    numbers = links.table.numbers(cells, decimal, draft.notes)
    for row in rows:
        where = links.table.where(row)
        lengths = _lengths_km(row, units, numbers, where)
        if len(lengths) > 1:
            draft.notes.append("Where east and west distances differ, the longer counts.")
        ends = links.node(row, "nodea"), links.node(row, "nodez")
        yield GivenPair(*ends, max(lengths, default=None), where)


def _lengths_km(
    row: Row, units: dict[int, float | None], numbers: Numbers, where: str
) -> set[float]:
    lengths = set()
    for column, column_unit in units.items():
        text, unit = split_unit(row.cell(column))
        if (length := numbers.read(text, where, "length")) is not None:
            if not 0 <= length < 1e100:
                raise Fault(where, f"The length is {length:g}. Give the fibre's real length.")
            lengths.add(length * (unit or column_unit or 1))
    return lengths


def _add_spans(draft: Draft, fibres: list[GivenPair], touching: dict[str, list[int]]) -> None:
    """Join the fibres into spans from ROADM to ROADM. Each fibre is used once."""
    used: set[int] = set()

    def follow(site: str, first: int) -> tuple[str, list[GivenPair]]:
        chain, onward = [], [first]
        while onward:
            used.add(onward[0])
            chain.append(fibre := fibres[onward[0]])
            site = fibre.target if fibre.source == site else fibre.source
            onward = [] if site in draft.labels else [i for i in touching[site] if i not in used]
        return site, chain

    for start in draft.labels:
        for first in touching[start]:
            if first not in used:
                end, chain = follow(start, first)
                known = [fibre.value for fibre in chain if fibre.value is not None]
                length_km = math.fsum(known) if len(known) == len(chain) else None
                draft.add_link(start, end, length_km, chain[0].where)
    if unused := len(fibres) - len(used):
        draft.notes.append(f"Left out {counted(unused, 'link')} far from any ROADM.")


def _read_services(service: _Sheet, decimal: str | None) -> Draft:
    draft = Draft("GNPy services", ordered=False, notes=["Volumes are path bandwidths in Gbit/s."])
    cells = [(service.cell(row, "pathbandwidth"), service.table.where(row)) for row in service.rows]
    numbers = service.table.numbers(cells, decimal, draft.notes)
    for row, (text, where) in zip(service.rows, cells, strict=True):
        ends = service.node(row, "source"), service.node(row, "destination")
        draft.mention(ends, where)
        volume = numbers.read(text, where, "path bandwidth")
        if volume is None:
            raise Fault(where, "The path bandwidth is missing. Give it in Gbit/s.")
        draft.add_demand(*ends, volume, where)
    return draft
