"""Whether Table II's claims survive on random networks of its sizes, sparse or dense."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pcycle_lab.report import claim_tables, claims, comparisons, labels, letter, stats
from pcycle_lab.report.cells import Cell, Run, all_runs, extended, group, rival
from pcycle_lab.report.experiments.fig2 import say_scope, show_other_methods
from pcycle_lab.report.layout import choose_layout
from pcycle_lab.report.quantities import ABOVE_OPTIMUM, DEGREE
from pcycle_lab.report.section import Section
from pcycle_lab.report.verdicts import Claim

_SIZE = ("network.nodes", "network.spans")


def render(section: Section, cells: Sequence[Cell], published: Mapping[str, Any]) -> None:
    networks = {
        _name(same[0]): same[0].pick(["network", *_SIZE])
        for same in group(cells, ["network", *_SIZE]).values()
    }
    exact = all_runs(letter.of_methods(cells, ["colgen"]))
    optimum = "colgen" if exact else "ilp"
    judged = list(map(_with_runs, claims.table2_claims(cells, networks, published, optimum)))
    section.say(
        "The letter's Net2, Net3 and Net4 are unknown, so Table II's claims are put to other "
        "networks, by the same rules. A claim that does not depend on the network holds on all."
    )
    if exact:
        gaps = [run["gap"] for run in exact if run["status"] == "feasible"]
        proved = sum(run["status"] == "optimal" for run in exact)
        section.say(
            "Colgen stands for the optimum here, since the full ILP gives out on dense networks. "
            f"It is proved optimal in {proved:,} of {len(exact):,} runs."
            + (f" The largest remaining gap is {max(gaps):.2%} of the cost." if gaps else "")
        )
    say_scope(section, cells, claims.table2_cells(cells), "with no limit on cycles")
    claim_tables.show_verdicts(section, judged)
    section.heading("Redundancy against density")
    if compared := above_optimum(cells, optimum):
        layout = choose_layout(compared)
        if all(cell["network.spans"] for cell in compared):
            layout = replace(choose_layout(compared, "network.spans"), x=DEGREE)
        caption = f"Redundancy above the optimum on the same draw. {labels.averaging(compared)}"
        section.plot(compared, layout, ABOVE_OPTIMUM, "density", caption)
    section.table(comparisons.methods_table(cells, "redundancy"), "density")
    claim_tables.show_checks(section, judged)
    if letter.of_methods(cells, ["colgen"]):
        section.heading("Beyond the letter: column generation")
        section.table(comparisons.colgen_table(cells), "colgen")
    show_other_methods(section, cells)


def above_optimum(cells: Sequence[Cell], optimum: str) -> list[Cell]:
    """The heuristics' cells, each run with its points above ``optimum``'s, and its degree."""
    return [
        _compared(cell, exact)
        for cell in cells
        if cell["method"] not in ("ilp", "colgen", "joint")
        and (exact := rival(cells, cell, optimum))
    ]


def _compared(cell: Cell, exact: Cell) -> Cell:
    ours, base = (stats.values_of(side, "redundancy") for side in (cell, exact))

    def results(run: Run) -> Run:
        seed = run["seed"]
        return {
            ABOVE_OPTIMUM: ours[seed] - base[seed] if seed in ours and seed in base else None,
            DEGREE: _degree(cell),
            "hit_time_limit": run["hit_time_limit"] or exact.runs.get(seed, run)["hit_time_limit"],
        }

    return extended(cell, results)


def _degree(cell: Cell) -> float | None:
    nodes, spans = cell.key(_SIZE)
    return 2 * spans / nodes if nodes and spans else None


def _name(cell: Cell) -> str:
    degree = _degree(cell)
    return (
        f"{labels.describe(cell.pick(_SIZE))} (degree {degree:.1f})" if degree else cell["network"]
    )


def _with_runs(claim: Claim) -> Claim:
    """Leave out a reading that the experiment did not run, unless it ran none."""
    ran = {name: checks for name, checks in claim.readings.items() if any(c.found for c in checks)}
    return replace(claim, readings=ran or claim.readings)
