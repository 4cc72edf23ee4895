"""Fig. 2: redundancy and solve time against the length limit, and claims 1 to 5."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from pcycle_lab.report import claim_tables, claims, comparisons, labels, letter, stats
from pcycle_lab.report.cells import Cell, all_runs
from pcycle_lab.report.layout import Layout, choose_layout
from pcycle_lab.report.section import Section
from pcycle_lab.report.summary import summary_table

_LIMIT = "max_length_km"


def render(section: Section, cells: Sequence[Cell], published: Mapping[str, Any]) -> None:
    judged = claims.fig2_claims(cells, published)
    say_scope(section, cells, claims.fig2_cells(cells), "on COST239, with no hop limit")
    claim_tables.show_verdicts(section, judged)
    own = letter.of_methods(cells)
    if own:
        section.heading("The letter's methods")
        _figures(section, own)
        section.table(comparisons.methods_table(own, "redundancy"), "redundancy")
        times = comparisons.methods_table(own, "solve_s").write(section.folder / "solve_time")
        section.links("Solve times as", times)
    claim_tables.show_checks(section, judged)
    section.heading("How much faster ER is than the ILP")
    section.bullets(speed_ratios(cells))
    if letter.of_methods(cells, ["colgen"]):
        _colgen(section, cells)
    show_other_methods(section, cells)


def say_scope(section: Section, cells: Sequence[Cell], judged: Sequence[Cell], where: str) -> None:
    """Say which runs the verdicts rest on, if others were made or these are unusual."""
    others = len(all_runs(letter.of_methods(cells))) - len(all_runs(judged))
    shared = labels.context(judged, unsaid=["method.directed"]) if judged else ""
    section.say(
        f"The claims are judged {where}, under the letter's traffic and model.",
        f"Judged: {shared}, {labels.seeds_text(judged)}." if shared else "",
        f"Outside that setting, and shown but not judged: {labels.counted(others, 'run')}."
        * bool(others),
    )


def show_other_methods(section: Section, cells: Sequence[Cell]) -> None:
    if any(cell["method"] not in (*letter.METHODS, "colgen") for cell in cells):
        section.heading("All methods")
        column = "total_units" if letter.of_methods(cells, ["joint"]) else "redundancy"
        section.table(summary_table(cells, column), "summary")


def speed_ratios(cells: Sequence[Cell]) -> list[str]:
    lines = []
    for pattern in letter.PATTERNS:
        case = {"traffic": pattern, _LIMIT: None}
        ilp, er = (letter.find(claims.fig2_cells(cells), case, m, False) for m in ("ilp", "er"))
        where = f"COST239 without a limit, {pattern} traffic"
        if isinstance(ilp, str) or isinstance(er, str) or ilp.instance != er.instance:
            lines.append(f"{where}: cannot be tested, as it needs one set of runs of each method.")
            continue
        ratio = stats.ratio(ilp, er, "solve_s")
        times = [stats.values_of(cell, "solve_s") for cell in (ilp, er)]
        if not ratio.used:
            lines.append(f"{where}: cannot be tested, as no seed has a design from both methods.")
            continue
        slow, fast = (fmean(t[s] for s in times[0] if s in times[1]) for t in times)
        lines.append(
            f"{where}: the ILP's solve_s is {labels.ratio_text(ratio)} ER's, as a geometric mean "
            f"over seeds. The mean times are {labels.number(slow, None)} s and "
            f"{labels.number(fast, None)} s, a ratio of {labels.number(slow / fast, None)}."
            + " The time limit cut some runs short."
            * ratio.timed_out
        )
    return lines


def _figures(section: Section, cells: Sequence[Cell]) -> None:
    directed = [cell for cell in cells if cell["method.directed"] is not False]
    main = [cell for cell in cells if not cell["method.directed"]]
    both = all(letter.of_methods(part, letter.PRESELECTION) for part in (main, directed))
    if not both:
        main = list(cells)
    layout = _layout(main)
    averaging = f"{labels.averaging(main)} Methods are set slightly apart sideways, so ties show."
    reading = " TS and AE count undirected cycles, each offered both ways." * both
    caption = f"Fig. 2(a). Redundancy against the length limit.{reading} {averaging}"
    section.plot(main, layout, "redundancy", "fig2a", caption, keep_stem=True)
    caption = f"Fig. 2(b). Solve time, without routing and listing the cycles. {averaging}"
    section.plot(main, layout, "solve_s", "fig2b", caption, keep_stem=True)
    if both:
        caption = "Fig. 2(a) under the other reading: each direction counts as one cycle."
        section.plot(directed, _layout(directed), "redundancy", "fig2a_directed", caption)


def _layout(cells: Sequence[Cell]) -> Layout:
    directed = any(cell["method.directed"] for cell in cells)
    return choose_layout(cells, _LIMIT, ["method", *["method.directed"] * directed])


def _colgen(section: Section, cells: Sequence[Cell]) -> None:
    section.heading("Beyond the letter: column generation")
    shown = letter.of_methods(cells, ["ilp", "er", "colgen"])
    caption = f"Solve time of column generation. {labels.averaging(shown)}"
    section.plot(shown, _layout(shown), "solve_s", "colgen_time", caption)
    section.table(comparisons.colgen_table(cells), "colgen")
