"""Table II: redundancy on three more networks beside the published values, and claims 6 to 8."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from pcycle_lab.report.analysis.cells import NETWORK_KEY, STAND_INS, Cell, select
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.document.section import Section
from pcycle_lab.report.letter import claim_tables, claims, remarks
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.draws import Draws, DrawsGrid, PublishedTable
from pcycle_lab.report.letter.results import SOURCE, Results
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import labels

FLOOR_PCT = 50

FLOOR = (
    "Centralized traffic has a floor. Suppose that the routes to and from the hub form one tree. A "
    "cycle protects at most one unit of an arc, and must visit both its ends. So each node but the "
    "hub lies on at least as many cycles as the busier arc of the span to its parent carries, "
    "which is at least half that span's load. Spare units are the sum of all visits, so "
    f"redundancy exceeds {FLOOR_PCT}%."
)

_CHOSEN_WITH_THE_LETTER_IN_VIEW = (
    "The other cells are not fitted, but the even shape, the preselected share and the cover were "
    "also chosen with the letter in view. Fig. 2 keeps the plain reading of 500 cycles."
)


def render(pages: Pages, results: Results) -> None:
    """Write ``table2`` and its figure, and judge the claims on Net2 to Net4."""
    cells, published = results.redundancies(), results.published
    values: PublishedTable = letter.published_value(published, "redundancy")
    networks = {_label(cells, key): {NETWORK_KEY: key} for key in STAND_INS}
    judged = claims.table2_claims(cells, networks, published)
    grid = DrawsGrid.of(cells, values)
    pages.conclude(f"On Net2 to Net4, {claim_tables.verdicts_text(judged)}.", *_tallies(grid.all))
    pages.main.say(
        "The letter gives only the node counts of Net2, Net3 and Net4. A stand-in has that count "
        "but is another network. The letter's cells appear to be single draws, so each is set "
        "against the range of our single draws, and not against the interval of our mean."
    )
    pages.main.say(SOURCE if results.proved else "", *remarks.scope(cells, _is_judged))
    claim_tables.show_claims(pages, judged)
    pages.main.say(*_own_differences(values, letter.published_value(published, "er_above_optimum")))
    if cells:
        _show_table(pages, grid)
        _show_centralized(pages.main, grid.all)
        pages.main.heading("The networks")
        pages.main.table(_networks_table(grid))
    remarks.show_other_methods(pages.main, results)


def _is_judged(cell: Cell) -> bool:
    return letter.in_table2_setting(cell) and cell[NETWORK_KEY] in STAND_INS


def _label(cells: Sequence[Cell], key: str) -> str:
    names = {cell["network"] for cell in select(cells, {NETWORK_KEY: key})}
    return str(names.pop()) if len(names) == 1 else f"{key.capitalize()} (stand-in)"


def _show_table(pages: Pages, grid: DrawsGrid) -> None:
    table, figure = grid.table(), grid.write_figure(pages.folder / "table2_draws")
    pages.main.heading("Ours beside the published values")
    pages.front.heading(pages.title)
    for section in (pages.main, pages.front):
        section.table(table, "table2")
        if any(draws.is_calibrated for draws in grid.all):
            section.say(_CHOSEN_WITH_THE_LETTER_IN_VIEW)
        if figure:
            section.figure(figure, "The same at a glance: our single draws, and the letter's cell.")


def _tallies(compared: Sequence[Draws]) -> list[str]:
    """For each pattern, how many published cells lie in our range. Calibrated ones do not count."""
    sentences = []
    for pattern in letter.PATTERNS:
        same = [one for one in compared if one.cell["traffic"] == pattern and one.place]
        places = Counter(one.place for one in same if not one.is_calibrated)
        if places:
            which = "uncalibrated cells" if places.total() < len(same) else "cells"
            sentences.append(
                f"Of the letter's {places.total()} {which} for {pattern} traffic, "
                f"{places['inside']} lie in the range of our draws, {places['below']} below it "
                f"and {places['above']} above."
            )
    return sentences


def _show_centralized(section: Section, compared: Sequence[Draws]) -> None:
    optima = [
        one for one in compared if one.cell.key(["traffic", "method"]) == ("centralized", "ilp")
    ]
    lines = [
        f"{one.cell['network']}: our mean optimum is {one.mean.mean:.1f}% and our lowest draw "
        f"{min(one.values):.1f}%, against the published {one.published:.1f}%."
        for one in optima
        if one.place
    ]
    if not lines:
        return
    section.heading("The centralized half")
    section.bullets(lines)
    under = [f"{one.published:.1f}%" for one in optima if (one.published or 100) <= FLOOR_PCT]
    consequence = (
        f"The published {labels.listed(under)} therefore needs routes that split widely, or other "
        "traffic than the letter describes."
    )
    section.say(FLOOR, consequence if under else "")
    section.say("The experiment named centralized tries other hubs, routings and loads.")


def _networks_table(grid: DrawsGrid) -> ResultTable:
    body = [
        [name, *(comparisons.count_range(cells, n) for n in ("nodes", "spans", "candidates"))]
        for name, cells in grid.networks.items()
    ]
    return ResultTable("", ["Network", "Nodes", "Spans", "Cycles"], body, 1)


def _own_differences(values: PublishedTable, stated: Sequence[float]) -> list[str]:
    """Where the letter's table contradicts the range in its text."""
    sentences = []
    for pattern, networks in values.items():
        gaps = [round(row["er"] - row["ilp"], 1) for row in networks.values()]
        if not all(stated[0] <= gap <= stated[1] for gap in gaps):
            sentences.append(
                f"The published table itself has ER {labels.listed(f'{gap:.1f}' for gap in gaps)} "
                f"points above the ILP for {pattern} traffic, against the {stated[0]:g} to "
                f"{stated[1]:g} of claim 6."
            )
    return sentences
