"""Table II: redundancy on three more networks beside the published values, and claims 6 to 8."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from pcycle_lab.networks.bundled import STAND_INS
from pcycle_lab.report.analysis.cells import NETWORK_KEY, Cell, select
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.document.section import Section
from pcycle_lab.report.letter import (
    claim_tables,
    claims,
    draws_figure,
    draws_tables,
    proofs,
    remarks,
    second_readings,
)
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.draws import Draws, DrawsGrid, PublishedTable
from pcycle_lab.report.letter.judge import Case
from pcycle_lab.report.letter.results import SOURCE, Results
from pcycle_lab.report.letter.single_draws import write_draws
from pcycle_lab.report.letter.verdicts import REPRODUCED, UNTESTED, verdict_on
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

_CAPTION = "Redundancy (%) on stand-ins, beside the published values."
_SECOND_READINGS_LINK = (
    "Second readings of ER and AE, tried afterwards, and the ranges of our draws"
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
    pages.headline = _headline(grid.all)
    pages.main.say(
        "The letter gives only the node counts of Net2, Net3 and Net4. A stand-in has that count "
        "but is another network. The letter's cells appear to be single draws, so each is set "
        "against the range of our single draws, and not against the interval of our mean."
    )
    pages.main.say(SOURCE if results.proved else "", *remarks.scope(cells, _is_judged))
    claim_tables.show_claims(pages, judged)
    pages.main.say(*_own_differences(values, letter.published_value(published, "er_above_optimum")))
    if cells:
        _show_table(pages, grid, proofs.solver_failures(results.cells))
        if second := results.second_readings():
            _show_second_readings(pages, cells, second, networks, published)
        _show_centralized(pages.main, grid.all)
        pages.main.heading("The networks")
        pages.main.table(_networks_table(grid))
    remarks.show_other_methods(pages.main, results)


def _is_judged(cell: Cell) -> bool:
    return letter.in_table2_setting(cell) and cell[NETWORK_KEY] in STAND_INS


def _label(cells: Sequence[Cell], key: str) -> str:
    names = {cell["network"] for cell in select(cells, {NETWORK_KEY: key})}
    return str(names.pop()) if len(names) == 1 else f"{key.capitalize()} (stand-in)"


def _show_table(pages: Pages, grid: DrawsGrid, solver_failures: str) -> None:
    table = draws_tables.means_table(grid, _CAPTION, "tab:table2")
    figure = draws_figure.write_figure(grid, pages.folder / "table2_draws")
    pages.main.heading("Ours beside the published values")
    pages.front.heading(pages.title)
    for section in (pages.main, pages.front):
        section.table(table, "table2")
        if any(draws.is_calibrated for draws in grid.all):
            section.say(_CHOSEN_WITH_THE_LETTER_IN_VIEW)
        section.say(solver_failures)
        if figure:
            section.figure(figure, "The same at a glance: our single draws, and the letter's cell.")
    pages.main.table(draws_tables.ranges_table(grid), "table2_ranges")
    write_draws(pages.main, grid.cells)


def _show_second_readings(
    pages: Pages,
    first: Sequence[Cell],
    second: Sequence[Cell],
    networks: Mapping[str, Case],
    published: letter.Published,
) -> None:
    section, values = pages.main, letter.published_value(published, "redundancy")
    section.heading("Second readings of ER and AE")
    section.say(*second_readings.explanation(second))
    grid = DrawsGrid.of(second_readings.beside_the_first(first, second), values)
    caption = "Redundancy (%) on stand-ins, under both readings of each score."
    table = draws_tables.means_table(grid, caption, "tab:table2_second_readings")
    notes = [*table.notes, second_readings.AFTERTHOUGHT]
    section.table(replace(table, notes=notes), "second_readings")
    second_readings.show_claims(
        section, first, second, lambda cells: claims.table2_claims(cells, networks, published)
    )
    pages.front.link_to_page(_SECOND_READINGS_LINK, pages.main_name)


def _headline(compared: Sequence[Draws]) -> str:
    """The sentence that opens the report: whether the published cells lie among our draws."""
    parts: list[str] = []
    for pattern in letter.PATTERNS:
        inside = [
            one.place == "inside"
            for one in compared
            if one.cell["traffic"] == pattern and one.place and not one.is_calibrated
        ]
        if inside:
            among = "" if parts else " published values that were not fitted lie among our draws"
            outcome = REPRODUCED[verdict_on({*inside})]
            parts.append(f"{outcome} for {pattern} traffic ({sum(inside)} of {len(inside)}{among})")
    if not parts:
        return f"Table II {REPRODUCED[UNTESTED]}."
    return f"On stand-ins for the letter's three unknown networks, Table II {', and '.join(parts)}."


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
        f"{one.cell['network']}: our mean optimum is {one.mean.value:.1f}% and our lowest draw "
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
