"""Fig. 2: redundancy and solve time against the length limit, and claims 1 to 5."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pcycle_lab.errors import counted
from pcycle_lab.files.rows import SPENT
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, all_runs, rival
from pcycle_lab.report.analysis.quantities import ABOVE_OPTIMUM
from pcycle_lab.report.analysis.runs import was_stopped
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.document.section import Section
from pcycle_lab.report.letter import claim_tables, claims, proofs, remarks, second_readings
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.judge import LIMIT
from pcycle_lab.report.letter.results import SOURCE, Results
from pcycle_lab.report.letter.single_draws import write_draws
from pcycle_lab.report.letter.verdicts import REPRODUCED, Claim, verdict
from pcycle_lab.report.plots.arrangement import arrange
from pcycle_lab.report.plots.figures import write_figures
from pcycle_lab.report.plots.look import Look
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates, labels

Captioned = tuple[list[Path], str]
"""A figure's files and its caption."""

_JUDGED_LIMITS = (
    f"The claims are judged from {claims.JUDGED_FROM_KM:,} km on, where COST239 has the letter's "
    "500 cycles to preselect from."
)
_SECOND_READINGS_LINK = "Second readings of ER and AE, tried afterwards, and every number of Fig. 2"


def render(pages: Pages, results: Results) -> None:
    """Write ``fig2a``, ``fig2b``, the distance from the optimum, and their tables."""
    cells, all_times = results.redundancies(), results.times()
    times, failures = letter.of_methods(all_times), proofs.solver_failures(results.cells)
    judged = claims.fig2_claims(cells, all_times, results.published)
    pages.conclude(f"On COST239, {claim_tables.verdicts_text(judged)}.")
    pages.headline = _headline(judged, results.published)
    pages.main.say(_JUDGED_LIMITS, *remarks.scope(cells, letter.in_fig2_setting))
    claim_tables.show_claims(pages, judged)
    main, directed = _by_direction(cells)
    figures = []
    if cells:
        figures.append(_show_redundancy(pages.main, main, proved=results.proved))
        write_draws(pages.main, main, _by_direction(times)[0])
    if times:
        figures.append(_show_times(pages.main, times, failures))
    if figures:
        pages.front.heading(pages.title)
        pages.front.figures_side_by_side(figures)
        pages.front.say(_JUDGED_LIMITS, failures)
    if second := results.second_readings():
        _show_second_readings(pages, main, second, results.published)
    if directed:
        _show_directed(pages.main, directed)
    if letter.of_methods(all_times, ["colgen"]):
        _show_colgen(pages.main, all_times)
    remarks.show_other_methods(pages.main, results)


def above_optimum(cells: Sequence[Cell]) -> list[Cell]:
    """The cells of ER, TS and AE, each run with its points above the ILP on the same draw."""
    return [
        stats.with_difference(cell, optimum, "redundancy", ABOVE_OPTIMUM)
        for cell in letter.of_methods(cells, ("er", *letter.PRESELECTION))
        if (optimum := rival(cells, cell, "ilp"))
    ]


def _headline(judged: Sequence[Claim], published: letter.Published) -> str:
    """The sentence that opens the report. It rests on all five claims, and quotes the first."""
    checks = [check for claim in judged for check in claim.main_checks]
    made = [check for check in judged[0].main_checks if check.met is not None]
    outcome = f"Fig. 2 {REPRODUCED[verdict(checks)]}"
    if not made:
        return f"{outcome}."
    most = letter.published_value(published, "er_above_optimum_max")
    return (
        f"{outcome}: on COST239, ER needs {claim_tables.extremes(made)} points more redundancy "
        f"than the optimum, where the letter has at most {most:g}."
    )


def _show_redundancy(section: Section, cells: Sequence[Cell], *, proved: bool) -> Captioned:
    section.heading("Redundancy")
    caption = " ".join(
        [
            f"Fig. 2(a). Redundancy. {estimates.averaging(cells)}",
            "Markers that lie in each other are ties.",
            *([SOURCE] if proved else []),
        ]
    )
    figure = _plot(section, cells, "redundancy", "fig2a", caption)
    if compared := above_optimum(cells):
        caption = "The same runs, as each method's distance from the optimum on the same draw."
        _plot(section, compared, ABOVE_OPTIMUM, "above_optimum", caption)
    section.table(comparisons.methods_table(cells, "redundancy", [letter.FULL_ILP]), "redundancy")
    return figure


def _show_directed(section: Section, cells: Sequence[Cell]) -> None:
    section.heading('"500 cycles" counted with their direction')
    caption = "Fig. 2(a) where each direction of a cycle counts as one of those preselected."
    _plot(section, cells, "redundancy", "fig2a_directed", caption)
    table = comparisons.methods_table(cells, "redundancy", [letter.FULL_ILP])
    section.table(table, "redundancy_directed")


def _show_second_readings(
    pages: Pages, first: Sequence[Cell], second: Sequence[Cell], published: letter.Published
) -> None:
    section, cells = pages.main, second_readings.beside_the_first(first, second)
    section.heading("Second readings of ER and AE")
    section.say(*second_readings.explanation(second))
    second_readings.show_claims(
        section, first, second, lambda cells: claims.fig2_claims(cells, [], published)
    )
    if compared := above_optimum(cells):
        look = Look(notes=("The dashed readings were tried after the letter's figures were seen.",))
        caption = "Both readings of each score, as the distance from the optimum on the same draw."
        _plot(section, compared, ABOVE_OPTIMUM, "second_readings_above_optimum", caption, look)
    table = comparisons.methods_table(cells, "redundancy", [letter.FULL_ILP])
    notes = [*table.notes, second_readings.AFTERTHOUGHT]
    section.table(replace(table, notes=notes), "second_readings")
    pages.front.link_to_page(_SECOND_READINGS_LINK, pages.main_name)


def _by_direction(cells: Sequence[Cell]) -> tuple[list[Cell], list[Cell]]:
    """The cells of Fig. 2(a), and of its twin for directed cycles if both readings were run."""
    undirected = [cell for cell in cells if not cell["method.directed"]]
    directed = [cell for cell in cells if cell["method.directed"] is not False]
    if all(letter.of_methods(part, letter.PRESELECTION) for part in (undirected, directed)):
        limits = {cell[LIMIT] for cell in directed if cell["method.directed"]}
        return undirected, [cell for cell in directed if cell[LIMIT] in limits]
    return list(cells), []


def _show_times(section: Section, cells: Sequence[Cell], failures: str) -> Captioned:
    section.heading("Solve time")
    caption = (
        "Fig. 2(b). Solve time, without routing and listing the cycles. "
        f"{estimates.averaging(cells, 'median')} {_how_timed(cells)}"
    )
    figure = _plot_times(section, _by_direction(cells)[0], "fig2b", caption, with_limit=True)
    table = comparisons.methods_table(cells, SPENT, [letter.FULL_ILP], "median")
    section.table(replace(table, notes=[*table.notes, _how_timed(cells)]), "solve_time")
    section.say(failures)
    return figure


def _how_timed(cells: Sequence[Cell]) -> str:
    """The solver, gap and limit of the runs through PuLP, and how many of them reached it."""
    runs = [run for run in all_runs(cells) if run["solver"]]
    if not runs:
        return ""
    solvers = labels.listed(run["solver"].upper() for run in runs)
    gaps = labels.listed(f"{100 * (run['gap_target'] or 0):g}%" for run in runs)
    limits = labels.listed(f"{run['time_limit_s']:g} s" for run in runs)
    stopped = sum(map(was_stopped, runs))
    text = (
        f"ILP, TS and AE run through PuLP with {solvers}, to a gap of {gaps} or a limit of "
        f"{limits}, which {stopped:,} of {counted(len(runs), 'run')} reached."
    )
    return f'{text} A point with such a run is marked "at least".' if stopped else text


def _show_colgen(section: Section, cells: Sequence[Cell]) -> None:
    section.heading("Beyond the letter: column generation")
    shown = letter.of_methods(cells, ["ilp", "er", "colgen"])
    caption = (
        "Solve time of column generation, which runs to a full proof whatever the ILP's gap is. "
        f"{estimates.averaging(shown, 'median')}"
    )
    _plot_times(section, shown, "colgen_time", caption, with_limit=False)
    section.table(_speed_table(shown), "colgen")


def _speed_table(cells: Sequence[Cell]) -> ResultTable:
    def ilp_time_over_own(cell: Cell) -> stats.Estimate | None:
        ilp = rival(cells, cell, "ilp")
        return stats.ratio(ilp, cell, SPENT) if ilp else None

    speed = comparisons.EstimateColumn(
        "ILP time / colgen time", "ilp_time_ratio", ilp_time_over_own, estimates.ratio_text
    )
    return comparisons.results_table(
        "Column generation against the ILP",
        letter.of_methods(cells, ["colgen"]),
        [comparisons.mean_column(SPENT, "median"), speed],
        ["The ratio is a geometric mean, paired by seed."],
        stat="median",
    )


def _plot_times(
    section: Section, cells: Sequence[Cell], name: str, caption: str, *, with_limit: bool
) -> Captioned:
    """A gap that all the runs through PuLP share is said once, and not above each panel."""
    look = Look(stat="median", with_limit=with_limit)
    through_pulp = [cell for cell in cells if cell["solver"]]
    gaps = {cell["gap_target"] for cell in through_pulp}
    if len(gaps) == 1 and (gap := gaps.pop()):
        look = replace(look, notes=(f"Runs through PuLP stop at a gap of {100 * gap:g}%.",))
        cells = [cell.changed({"gap_target": None}) for cell in cells]
    return _plot(section, cells, SPENT, name, caption, look)


def _plot(
    section: Section,
    cells: Sequence[Cell],
    y: str,
    name: str,
    caption: str,
    look: Look | None = None,
) -> Captioned:
    series = ["method"]
    if any(cell["method.directed"] for cell in cells):
        series.append("method.directed")
    arrangement, stem = arrange(cells, LIMIT, series), section.folder / name
    paths = write_figures(cells, arrangement, y, stem, keep_stem=True, look=look or Look())
    section.figure(paths, caption)
    return paths, caption
