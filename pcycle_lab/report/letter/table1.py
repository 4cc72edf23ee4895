"""Table I and Fig. 1: the efficiency ratios in the letter's example, and ER's first step."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from pcycle_lab.files.design_file import load_design
from pcycle_lab.model.design import Design, PCycle
from pcycle_lab.model.kinds import has_result
from pcycle_lab.model.network import Arc
from pcycle_lab.report.analysis.cells import all_runs
from pcycle_lab.report.analysis.runs import RunRow
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.drawing.worked_example import worked_example
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.letter.verdicts import REPRODUCED, verdict_on
from pcycle_lab.report.plots.saving import save_as
from pcycle_lab.report.plots.style import paper_style
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import labels

_WAYS = {"clockwise": "clockwise", "counter_clockwise": "counter-clockwise"}


@dataclass(frozen=True)
class _Candidate:
    """A unity p-cycle, with the loaded arcs on which it would protect a unit."""

    name: str
    way: str
    cycle: PCycle
    protects: list[Arc]
    published: float

    @property
    def ratio(self) -> Fraction:
        """The efficiency ratio: working units protected over spare units used."""
        return Fraction(len(self.protects), len(self.cycle.nodes))

    @property
    def agrees(self) -> bool:
        """Whether our ratio is the letter's, to two decimals."""
        return f"{float(self.ratio):.2f}" == f"{self.published:.2f}"

    def __str__(self) -> str:
        return f"{self.name}, {_WAYS[self.way]}"


def render(pages: Pages, results: Results) -> None:
    """Write ``table1`` and ``fig1``, from the working units of a saved design."""
    cycles, runs = letter.published_value(results.published, "cycles"), all_runs(results.cells)
    example = _example(pages.folder, runs, cycles)
    if example is None:
        pages.conclude(
            "Table I cannot be tested: it needs a saved design on the network of Fig. 1, with "
            "unidirectional p-cycles and full conversion."
        )
        return
    run, design = example
    candidates = [_candidate(design, cycle, way) for cycle in cycles for way in _WAYS]
    highest = max(one.ratio for one in candidates)
    best = [one for one in candidates if one.ratio == highest]
    agreeing = sum(one.agrees for one in candidates)
    pages.conclude(
        f"{agreeing} of {len(candidates)} ratios equal the published ones to two decimals."
    )
    outcome = REPRODUCED[verdict_on({one.agrees for one in candidates})]
    pages.headline = (
        f"The letter's worked example, Table I, {outcome}: "
        f"{agreeing} of {len(candidates)} ratios agree."
    )
    pages.main.say(*_remarks(best, run, len(runs)))
    pages.main.table(_table(candidates), "table1")
    pages.main.figure(
        _write_figure(design, candidates[::2], best[0], pages.folder / "fig1"),
        "Fig. 1. The candidate cycles, drawn clockwise, and the working units on each arc before "
        f"and after the first step takes {best[0]}.",
    )


def _remarks(best: Sequence[_Candidate], run: RunRow, run_count: int) -> list[str]:
    sentences = [f"The highest ratio is that of {labels.listed(map(str, best))}."]
    if len(best) > 1:
        sentences.append("ER breaks the tie at random, and the figure takes the first.")
    if run["traffic"] == "fig1":
        sentences.append(
            "The letter's text does not give the working units, so these are a reconstruction "
            "chosen to give its table."
        )
    else:
        sentences.append("These working units are not the reconstruction of the letter's example.")
    if run_count > 1:
        sentences.append(f"Of the {run_count} runs, this is {run['run_id']}.")
    return sentences


def _example(
    folder: Path, runs: Sequence[RunRow], cycles: Sequence[Mapping[str, Any]]
) -> tuple[RunRow, Design] | None:
    """A run in the letter's model whose network has the table's cycles, with its design."""
    needed = {arc for cycle in cycles for arc in _ring(cycle, "clockwise").arcs}
    for run in sorted(filter(_is_in_model, runs), key=lambda run: run["traffic"] != "fig1"):
        path = folder / "designs" / f"{run['run_id']}.json"
        if needed and path.is_file():
            design = load_design(path)
            if design.mode == "unidirectional" and needed <= set(design.network.arcs):
                return run, design
    return None


def _is_in_model(run: RunRow) -> bool:
    is_plain = run["model.conversion"] != "none" and run["scheme"] in (None, "pcycle")
    return has_result(run) and run["network"] == "fig1" and is_plain


def _ring(cycle: Mapping[str, Any], way: str) -> PCycle:
    nodes = tuple(map(str, cycle["nodes"]))
    return PCycle(nodes if way == "clockwise" else nodes[::-1], 1)


def _candidate(design: Design, cycle: Mapping[str, Any], way: str) -> _Candidate:
    ring, name = _ring(cycle, way), str(cycle["name"])
    protects = [
        arc
        for arc, units in design.working_by_arc().items()
        if units and set(arc) <= set(ring.nodes) and arc not in ring.arcs
    ]
    return _Candidate(f"Cycle {name}" if name.isdigit() else name, way, ring, protects, cycle[way])


def _table(candidates: Sequence[_Candidate]) -> ResultTable:
    body = [
        [
            ways[0].name,
            *(f"{value:.2f}" for one in ways for value in (float(one.ratio), one.published)),
        ]
        for ways in zip(candidates[::2], candidates[1::2], strict=True)
    ]
    records = [
        {
            "cycle": one.name,
            "direction": one.way,
            "nodes": " ".join(one.cycle.nodes),
            "protected_units": len(one.protects),
            "spare_units": len(one.cycle.nodes),
            "ratio": float(one.ratio),
            "published_ratio": one.published,
        }
        for one in candidates
    ]
    header = ["Cycle", "CW, ours", "CW, published", "CCW, ours", "CCW, published"]
    caption = "Efficiency ratio of each unity p-cycle before the first step."
    return ResultTable(
        caption, header, body, 1, ["CW: clockwise. CCW: counter-clockwise."], records
    )


def _write_figure(
    design: Design, clockwise: Sequence[_Candidate], first: _Candidate, stem: Path
) -> list[Path]:
    before = design.working_by_arc()
    loads = [
        ("(a) Working units at the start", before),
        (f"(b) After {first}", before - Counter(first.protects)),
    ]
    with paper_style():
        figure = worked_example(design, [(one.name, one.cycle) for one in clockwise], loads)
        return save_as(figure, stem)
