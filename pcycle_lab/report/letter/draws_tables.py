"""Table II in the letter's form, and the ranges of our draws in a second table."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import group
from pcycle_lab.report.letter import proofs
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.draws import CITATION, FOOTNOTES, Draws, DrawsGrid
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.tables.layout import Layout
from pcycle_lab.report.tables.records import Record, denoised
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates, labels
from pcycle_lab.report.text.notes import failure_notes

_Columns = dict[str, Callable[[Draws], str]]

_PLACE_MARKS = {"below": "↓", "above": "↑"}


def means_table(grid: DrawsGrid, caption: str, label: str) -> ResultTable:
    """For each network our mean and the letter's value, as bare numbers with marks."""
    cells = grid.cells
    notes = [f"Ours: means over {labels.seeds_text(cells)}.", *_what_was_run(grid)]
    if any(draws.place for draws in grid.all):
        notes.append(f"Publ.: published in {CITATION}")
    for place, mark in _PLACE_MARKS.items():
        if any(draws.place == place for draws in grid.all):
            notes.append(f"{mark} The published value lies {place} all our draws.")
    notes += estimates.mark_notes(_marked(draws) for draws in grid.all)
    notes += comparisons.footnote_texts(cells, FOOTNOTES)
    columns: _Columns = {"Ours": _mean_text}
    if any(draws.published is not None for draws in grid.all):
        columns["Publ."] = _published_text
    return _table(grid, caption, label, columns, notes)


def ranges_table(grid: DrawsGrid) -> ResultTable:
    """The lowest and the highest of our draws behind each mean."""
    columns: _Columns = {
        "Least": lambda draws: estimates.number(min(draws.values, default=np.nan), 1),
        "Most": lambda draws: estimates.number(max(draws.values, default=np.nan), 1),
    }
    notes = [f"Each range is over {labels.seeds_text(grid.cells)}.", *_what_was_run(grid)]
    notes += failure_notes(grid.cells)
    caption = "Redundancy (%): the range of our single draws."
    return _table(grid, caption, "tab:table2_ranges", columns, notes)


def _table(
    grid: DrawsGrid, caption: str, label: str, columns: _Columns, notes: Sequence[str]
) -> ResultTable:
    """A block of rows for each problem, which is named once, and ``columns`` for each network."""
    names = [*map(labels.heading, grid.problem_settings), "Method"]
    body: list[list[str]] = []
    starts = []
    for key, problem in group(grid.cells, grid.problem_settings).items():
        starts.append(len(body))
        texts = list(map(labels.value_text, grid.problem_settings, key))
        for cells in group(problem, grid.method_settings).values():
            row = [*texts, labels.describe(cells[0].pick(grid.method_settings))]
            for network in grid.networks.values():
                draws = next((grid.draws_of(cell) for cell in cells if cell in network), None)
                row += [text(draws) if draws else labels.NOTHING for text in columns.values()]
            body.append(row)
            texts = [""] * len(texts)
    over = [""] * len(names) + [name for name in _short_names(grid) for _ in columns]
    header = [*names, *list(columns) * len(grid.networks)]
    layout = Layout(over=over, rules=starts, label=label)
    return ResultTable(caption, header, body, len(names), notes, _records(grid), layout)


def _short_names(grid: DrawsGrid) -> list[str]:
    """Such as "Net2", if that tells the networks apart. The notes then say what stands in."""
    short = [name.partition(" (stand-in")[0] for name in grid.networks]
    return short if len(set(short)) == len(short) else list(grid.networks)


def _what_was_run(grid: DrawsGrid) -> list[str]:
    cells, stand_ins = grid.cells, []
    for name, short in zip(grid.networks, _short_names(grid), strict=True):
        own = grid.networks[name]
        if short != name and own[0]["network.source"] == "even":
            nodes, spans = (comparisons.count_range(own, size) for size in ("nodes", "spans"))
            stand_ins.append(f"{short} has {nodes} nodes and {spans} spans")
        elif short != name:
            stand_ins.append(name)
    is_drawn = all(cell["network.source"] == "even" for cell in cells)
    lead = "Each seed draws a stand-in with even degrees" if is_drawn else "The networks"
    said = [
        f"{lead}: {'; '.join(stand_ins)}." if stand_ins else "",
        labels.sentence(labels.context(cells, unsaid=letter.READING_SETTINGS)),
        *(f"Preselection keeps {reading}." for reading in letter.readings_in(cells)),
    ]
    return list(filter(None, said))


def _marked(draws: Draws) -> stats.Estimate:
    """The mean with the marks that this table needs. TS and AE are over a set by definition."""
    return replace(draws.mean, clipped=False, set_proved=False)


def _mean_text(draws: Draws) -> str:
    mean = _marked(draws)
    # Neither its interval nor its count of seeds comes before the footnotes.
    text = estimates.estimate_text(replace(mean, low=math.nan, asked=mean.used), 1)
    text += comparisons.footnote_symbols(draws.cell, FOOTNOTES)
    return text if mean.complete else f"{text} ({mean.used} of {mean.asked})"


def _published_text(draws: Draws) -> str:
    if draws.published is None:
        return labels.NOTHING
    return f"{draws.published:.1f}{_PLACE_MARKS.get(draws.place or '', '')}"


def _records(grid: DrawsGrid) -> list[Record]:
    means = comparisons.mean_records(grid.cells, "redundancy")
    return [
        means[draws.cell]
        | {
            "redundancy_pct_min": denoised(min(draws.values, default=np.nan)),
            "redundancy_pct_max": denoised(max(draws.values, default=np.nan)),
            "proved": sum(map(proofs.is_least, draws.cell.runs.values())),
            "published_redundancy_pct": draws.published,
            "published_is": draws.place,
            "calibrated": draws.is_calibrated,
        }
        for draws in grid.all
    ]
