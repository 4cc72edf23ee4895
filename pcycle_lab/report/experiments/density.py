"""Whether Table II's claims survive on random networks of its sizes, sparse or dense."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pcycle_lab.report import claim_tables, claims, comparisons, labels, letter, stats
from pcycle_lab.report.cells import Cell, Run, extended, group, rival
from pcycle_lab.report.experiments.fig2 import say_scope, show_other_methods
from pcycle_lab.report.layout import choose_layout
from pcycle_lab.report.quantities import ABOVE_ILP, DEGREE
from pcycle_lab.report.section import Section
from pcycle_lab.report.verdicts import Claim

_SIZE = ("network.nodes", "network.spans")


def render(section: Section, cells: Sequence[Cell], published: Mapping[str, Any]) -> None:
    networks = {
        _name(same[0]): same[0].pick(["network", *_SIZE])
        for same in group(cells, ["network", *_SIZE]).values()
    }
    judged = list(map(_with_runs, claims.table2_claims(cells, networks, published)))
    section.say(
        "The letter's Net2, Net3 and Net4 are unknown, so Table II's claims are put to other "
        "networks, by the same rules. A claim that does not depend on the network holds on all."
    )
    say_scope(section, cells, claims.table2_cells(cells), "with no limit on cycles")
    claim_tables.show_verdicts(section, judged)
    section.heading("Redundancy against density")
    if compared := above_ilp(cells):
        layout = choose_layout(compared)
        if all(cell["network.spans"] for cell in compared):
            layout = replace(choose_layout(compared, "network.spans"), x=DEGREE)
        caption = f"Redundancy above the ILP's on the same draw. {labels.averaging(compared)}"
        section.plot(compared, layout, ABOVE_ILP, "density", caption)
    section.table(comparisons.methods_table(cells, "redundancy"), "density")
    claim_tables.show_checks(section, judged)
    if letter.of_methods(cells, ["colgen"]):
        section.heading("Beyond the letter: column generation")
        section.table(comparisons.colgen_table(cells), "colgen")
    show_other_methods(section, cells)


def above_ilp(cells: Sequence[Cell]) -> list[Cell]:
    """The other methods' cells, each run with its points above the ILP and its network's degree."""
    return [
        _compared(cell, ilp)
        for cell in cells
        if cell["method"] not in ("ilp", "joint") and (ilp := rival(cells, cell, "ilp"))
    ]


def _compared(cell: Cell, ilp: Cell) -> Cell:
    ours, base = (stats.values_of(side, "redundancy") for side in (cell, ilp))

    def results(run: Run) -> Run:
        seed = run["seed"]
        return {
            ABOVE_ILP: ours[seed] - base[seed] if seed in ours and seed in base else None,
            DEGREE: _degree(cell),
            "hit_time_limit": run["hit_time_limit"] or ilp.runs.get(seed, run)["hit_time_limit"],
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
