"""What each variant of the model costs or saves, against the same draws without it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, counterpart, rival, select
from pcycle_lab.report.analysis.sweeps import problem_settings, swept
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.document.section import Section
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.plots.arrangement import arrange
from pcycle_lab.report.plots.figures import write_figures
from pcycle_lab.report.tables.comparisons import change_column, mean_column, results_table
from pcycle_lab.report.tables.summary import summary_table
from pcycle_lab.report.text import estimates, labels

_MODEL = ("model.mode", "model.cost", "model.conversion", "traffic.symmetric")
_CAPACITY = ("model.capacity", "wavelengths", "fibres_requested")
_PAIRED = "Changes are paired by seed."


def render(pages: Pages, results: Results) -> None:
    """Write each comparison whose runs are there. Each returns the cells that it showed."""
    section, cells = pages.main, results.cells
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


def _place_in_table(cell: Cell) -> list[bool]:
    """The baseline first, and then the variants of mode, cost and conversion in turn."""
    changed = _unusual(cell, _MODEL)
    return [name in changed for name in ("model.conversion", "model.cost", "model.mode")]


def _models(section: Section, cells: Sequence[Cell]) -> list[Cell]:
    pairs = {cell: baseline(cells, cell) for cell in cells if _unusual(cell, _MODEL)}
    shown = _compared(cells, pairs)
    if not shown:
        return []
    shown.sort(key=_place_in_table)
    others = [name for name in problem_settings(shown) if name not in _MODEL]

    def name(cell: Cell | None) -> str:
        if cell is None:
            return labels.NOTHING
        variant = labels.describe(cell.pick(_unusual(cell, _MODEL))) or "baseline"
        return ", ".join(filter(None, [variant, labels.describe(cell.pick(others))]))

    section.heading("Mode, cost and conversion")
    results = ("redundancy", "redundancy_km", "fibres_needed")
    changes = [change_column(column, pairs.get) for column in ("spare_units", "spare_km")]
    notes = [_PAIRED]
    if any(cell["traffic.symmetric"] for cell in shown):
        notes.append("Symmetric demands are other demands than the baseline's.")
    table = results_table(
        "What each variant costs or saves",
        shown,
        [*map(mean_column, results), *changes],
        notes,
        {"Variant": name, "Against": lambda cell: name(pairs.get(cell))},
    )
    records = [
        {**record, "against": name(other) if (other := pairs.get(cell)) else None}
        for cell, record in zip(shown, table.records, strict=True)
    ]
    section.table(replace(table, records=records), "variants")
    return shown


def _joint(section: Section, cells: Sequence[Cell]) -> list[Cell]:
    pairs = {
        cell: rival(cells, cell, "colgen") or rival(cells, cell, "ilp")
        for cell in letter.of_methods(cells, ["joint"])
    }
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
        title = "Joint against the optimum for fixed routes"
        section.table(results_table(title, shown, columns, [_PAIRED]), "joint")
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
        arrangement = arrange(shown, "wavelengths", ["method", "model.capacity"])
        caption = f"Redundancy against the wavelengths of a fibre. {estimates.averaging(shown)}"
        stem = section.folder / "redundancy_vs_wavelengths"
        section.figure(write_figures(shown, arrangement, "redundancy", stem), caption)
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


def _hop_limited(cells: Sequence[Cell]) -> dict[Cell, Cell | None]:
    """The cells of a sweep over hop limits, each with its cell without a limit."""
    limited = [cell for cell in cells if cell["max_hops"] is not None]
    pairs = {cell: counterpart(cells, cell, {"max_hops": None}) for cell in limited}
    # A single limit that merely keeps another comparison small is no sweep.
    hops = {cell["max_hops"] for cell in limited}
    return {
        cell: free
        for cell, free in pairs.items()
        if free or any(counterpart(cells, cell, {"max_hops": other}) for other in hops)
    }


def _hops(section: Section, cells: Sequence[Cell]) -> list[Cell]:
    pairs = _hop_limited(cells)
    shown = _compared(cells, pairs)
    if not shown:
        return []
    section.heading("Spare capacity against protection-path length")
    if any(stats.values_of(cell, "mean_path_hops") for cell in shown):
        arrangement = replace(arrange(shown, "max_hops"), x="mean_path_hops")
        caption = f"Each point is the hop limit written beside it. {estimates.averaging(shown)}"
        stem = section.folder / "spare_vs_path"
        section.figure(write_figures(shown, arrangement, "spare_units", stem), caption)
    results = ("spare_units", "mean_path_hops", "mean_path_km", "dual_restorability")
    columns = [*map(mean_column, results), change_column("spare_units", pairs.get)]
    notes = ["A change is from the same draws without a hop limit."]
    section.table(results_table("The cost of short cycles", shown, columns, notes), "hops")
    return shown
