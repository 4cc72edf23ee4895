"""What each variant of the model costs or saves, against the same draws without it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pcycle_lab.report import comparisons, labels, letter, stats
from pcycle_lab.report.cells import Cell, counterpart, rival, select, swept
from pcycle_lab.report.comparisons import change_column, mean_column, results_table
from pcycle_lab.report.layout import choose_layout
from pcycle_lab.report.section import Section
from pcycle_lab.report.summary import summary_table

_MODEL = ("model.mode", "model.cost", "model.conversion", "traffic.symmetric")
_CAPACITY = ("model.capacity", "wavelengths", "fibres_requested")
_PAIRED = "Changes are paired by seed."


def render(section: Section, cells: Sequence[Cell], published: Mapping[str, Any]) -> None:
    shown = [
        *_models(section, cells),
        *_joint(section, cells),
        *_capacity(section, cells),
        *_hops(section, cells),
    ]
    if rest := [cell for cell in cells if cell not in shown]:
        section.heading("Runs in none of the comparisons")
        section.table(summary_table(rest, "total_units"), "other_runs")


def baseline(cells: Sequence[Cell], cell: Cell) -> Cell | None:
    """The cell without the first of this one's variants.

    So bidirectional cycles meet unidirectional ones on the same symmetric demands.
    """
    changed = _unusual(cell, _MODEL)
    return counterpart(cells, cell, {changed[0]: labels.USUAL[changed[0]]}) if changed else None


def _unusual(cell: Cell, settings: Sequence[str]) -> list[str]:
    return [name for name in settings if cell[name] not in (None, labels.USUAL[name])]


def _compared(cells: Sequence[Cell], pairs: Mapping[Cell, Cell | None]) -> list[Cell]:
    """Both sides of the pairs, in reading order."""
    return [cell for cell in cells if cell in pairs or cell in pairs.values()]


def _models(section: Section, cells: Sequence[Cell]) -> list[Cell]:
    pairs = {cell: baseline(cells, cell) for cell in cells if _unusual(cell, _MODEL)}
    shown = _compared(cells, pairs)
    if not shown:
        return []
    shown.sort(key=lambda cell: [name in _unusual(cell, _MODEL) for name in _MODEL[2::-1]])
    others = [name for name in comparisons.problem_settings(shown) if name not in _MODEL]

    def name(cell: Cell | None) -> str:
        if cell is None:
            return labels.NOTHING
        variant = labels.describe(cell.pick(_unusual(cell, _MODEL))) or "baseline"
        return ", ".join(filter(None, [variant, labels.describe(cell.pick(others))]))

    section.heading("Mode, cost and conversion")
    results = ("redundancy", "redundancy_km", "fibres_needed")
    changes = [change_column(column, pairs.get) for column in ("spare_units", "spare_km")]
    notes = [_PAIRED, "Symmetric demands are other demands than the baseline's."]
    table = results_table(
        "What each variant costs or saves",
        shown,
        [*map(mean_column, results), *changes],
        notes[: 1 + any(cell["traffic.symmetric"] for cell in shown)],
        {"Variant": name, "Against": lambda cell: name(pairs.get(cell))},
    )
    records = [
        {**record, "against": name(other) if (other := pairs.get(cell)) else None}
        for cell, record in zip(shown, table.records, strict=True)
    ]
    section.table(replace(table, records=records), "variants")
    return shown


def _joint(section: Section, cells: Sequence[Cell]) -> list[Cell]:
    pairs = {cell: rival(cells, cell, "ilp") for cell in letter.of_methods(cells, ["joint"])}
    shown = _compared(cells, pairs)
    if shown:
        section.heading("Routes and cycles chosen together")
        section.say(
            "Joint may lengthen working paths to save spare units, so total units are the fair "
            "measure, not redundancy. Its proofs hold only over the routes that it was offered."
        )
        columns = [
            *map(mean_column, ("total_units", "working_units", "spare_units", "gap")),
            change_column("total_units", pairs.get),
        ]
        section.table(results_table("Joint against the ILP", shown, columns, [_PAIRED]), "joint")
    return shown


def _capacity(section: Section, cells: Sequence[Cell]) -> list[Cell]:
    limited = [cell for cell in cells if _unusual(cell, _CAPACITY)]
    enforced = select(limited, {"model.capacity": "enforce"})
    pairs = {cell: counterpart(cells, cell, {"model.capacity": "report"}) for cell in enforced}
    shown = _compared(cells, dict.fromkeys(limited) | pairs)
    if not shown:
        return []
    section.heading("Capacity reported or enforced")
    section.say(
        "Where capacity is only reported, the peak load on an arc may exceed its wavelengths. The "
        "number of wavelengths also steers the routing, so working units differ along the sweep."
    )
    if "wavelengths" in swept(shown):
        layout = choose_layout(shown, "wavelengths", ["method", "model.capacity"])
        caption = f"Redundancy against the wavelengths of a fibre. {labels.averaging(shown)}"
        section.plot(shown, layout, "redundancy", "capacity", caption)
    shown.sort(key=lambda cell: cell["wavelengths"] or 0)
    columns = [
        *map(mean_column, ("redundancy", "peak_load")),
        change_column("spare_units", pairs.get),
    ]
    notes = ["A change is from the same draws and wavelengths with capacity only reported."]
    section.table(
        results_table("The cost of enforcing capacity", shown, columns, notes), "capacity"
    )
    return shown


def _hops(section: Section, cells: Sequence[Cell]) -> list[Cell]:
    limited = [cell for cell in cells if cell["max_hops"] is not None]
    pairs = {cell: counterpart(cells, cell, {"max_hops": None}) for cell in limited}
    # A single limit that merely keeps another comparison small is no sweep.
    hops = {cell["max_hops"] for cell in limited}
    pairs = {
        cell: free
        for cell, free in pairs.items()
        if free or any(counterpart(cells, cell, {"max_hops": other}) for other in hops)
    }
    shown = _compared(cells, pairs)
    if not shown:
        return []
    section.heading("Spare capacity against protection-path length")
    if any(stats.values_of(cell, "mean_path_hops") for cell in shown):
        layout = replace(choose_layout(shown, "max_hops"), x="mean_path_hops")
        caption = f"Each point is the hop limit written beside it. {labels.averaging(shown)}"
        section.plot(shown, layout, "spare_units", "hops", caption)
    results = ("spare_units", "mean_path_hops", "mean_path_km", "dual_restorability")
    columns = [*map(mean_column, results), change_column("spare_units", pairs.get)]
    notes = ["A change is from the same draws without a hop limit."]
    section.table(results_table("The cost of short cycles", shown, columns, notes), "hops")
    return shown
