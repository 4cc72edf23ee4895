"""Blocking against load for each scheme, and the load that each carries at 1% blocking."""

import math
from collections.abc import Mapping, Sequence

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.carried_load import CarriedLoad, carried_load
from pcycle_lab.report.analysis.cells import Cell, Key, all_runs, group, select
from pcycle_lab.report.analysis.sweeps import method_settings, problem_settings
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.plots.arrangement import Arrangement
from pcycle_lab.report.plots.figures import write_figures
from pcycle_lab.report.plots.look import Look
from pcycle_lab.report.plots.style import PAGE_WIDTH_IN
from pcycle_lab.report.tables.records import Record, denoised, setting_fields
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates, labels

_LOAD, _BLOCKING, _TARGET_PCT = "load_erlang", "blocking", 1.0
_NOT_BRACKETED = "not bracketed"

Curves = Mapping[Key, Mapping[Key, Sequence[Cell]]]
"""The cells of each curve, by its panel and then by its series."""


def render(pages: Pages, results: Results) -> None:
    """Write the figure ``blocking`` and the table ``carried_load``."""
    cells = results.cells
    arrangement = _arrangement(cells)
    curves = {
        key: group(members, arrangement.series)
        for key, members in group(cells, arrangement.panels).items()
    }
    if arrangement.series == ("scheme",):
        pages.conclude(*_p_cycles_against_the_others(cells, arrangement.panels))
    pages.main.table(_table(cells, arrangement, curves), "carried_load")
    stem, look = pages.folder / _BLOCKING, Look(PAGE_WIDTH_IN)
    paths = write_figures(cells, arrangement, _BLOCKING, stem, keep_stem=True, look=look)
    caption = "Blocking against load. Lower and further right is better."
    pages.main.figure(paths, f"{caption} {estimates.averaging(cells, column=_BLOCKING)}")
    pages.main.say(
        "These curves compare rules of admission, and not the best that each scheme can do. The "
        "path schemes take the first backup that fits, which need not be the one that shares most. "
        "The p-cycles are fixed before the first request. With conversion they are designed for "
        "the traffic pattern. Without it, as on slots, a protection path must keep its lightpath's "
        "units, and the cycles follow from a simple rule that ignores the traffic."
    )
    if unserved := max(run["pairs_without_route"] or 0 for run in all_runs(cells)):
        pages.main.say(f"In some runs up to {unserved:,} pairs have no route, whatever the load.")


def _arrangement(cells: Sequence[Cell]) -> Arrangement:
    """A panel for each problem."""
    panels = [name for name in problem_settings(cells) if name != _LOAD]
    return Arrangement(_LOAD, (_LOAD,), tuple(method_settings(cells)), tuple(panels))


def _carried(curve: Sequence[Cell]) -> CarriedLoad | None:
    return carried_load({cell[_LOAD]: stats.mean(cell, _BLOCKING) for cell in curve}, _TARGET_PCT)


def _p_cycles_against_the_others(cells: Sequence[Cell], panels: Sequence[str]) -> list[str]:
    """For each spectrum, the load of p-cycles as a multiple of each other scheme's."""
    sentences = []
    for (spectrum,), same in group(cells, ["spectrum"]).items():
        problems, phrases = list(group(same, panels).values()), []
        for (scheme,) in group(same, ["scheme"]):
            if scheme != "pcycle" and (ratios := _ratios(problems, scheme)):
                ends = dict.fromkeys(f"{ratio:.2f}" for ratio in (min(ratios), max(ratios)))
                name = labels.value_text("scheme", scheme).lower()
                phrases.append(f"{' to '.join(ends)} times the {name} load")
        if phrases:
            sentences.append(
                f"On {spectrum} at {_TARGET_PCT:g}% blocking, p-cycles carry "
                f"{labels.listed(phrases)}."
            )
    return sentences


def _ratios(problems: Sequence[Sequence[Cell]], scheme: str) -> list[float]:
    """One for each problem, or none at all, since a range must not leave a network out."""
    ratios = []
    for cells in problems:
        ours, other = (_carried(select(cells, {"scheme": name})) for name in ("pcycle", scheme))
        if not ours or not other or ours.rough or other.rough:
            return []
        ratios.append(ours.load / other.load)
    return ratios


def _table(cells: Sequence[Cell], arrangement: Arrangement, curves: Curves) -> ResultTable:
    series, down = group(cells, arrangement.series), arrangement.panels
    fields, body, records = setting_fields(cells), [], []
    for key, panel in curves.items():
        found = {name: _carried(curve) for name, curve in panel.items()}
        names = [labels.value_text(*pair) for pair in zip(down, key, strict=True)]
        body.append([*names, *(_text(found[one]) if one in found else "not run" for one in series)])
        records += [_record(fields[panel[name][0]], found[name]) for name in found]
    shared = labels.as_title(labels.context(cells), cells)
    return ResultTable(
        f"The load in Erlang at {_TARGET_PCT:g}% blocking. {labels.sentence(shared)}".strip(),
        [
            *map(labels.heading, down),
            *(labels.describe(same[0].pick(arrangement.series)) for same in series.values()),
        ],
        body,
        len(down),
        _notes([text for row in body for text in row[len(down) :]]),
        records,
    )


def _text(found: CarriedLoad | None) -> str:
    if found is None:
        return _NOT_BRACKETED
    decimals = estimates.decimals_for(found.load)
    # Rounding must not make the load look better known than it is.
    margin = math.ceil(found.margin * 10**decimals) / 10**decimals
    text = f"{estimates.number(found.load, decimals)} ± {estimates.number(margin, decimals)}"
    return f"{estimates.ROUGH} {text}" if found.rough else text


def _record(settings: Record, found: CarriedLoad | None) -> Record:
    record = {name: value for name, value in settings.items() if name != _LOAD}
    if found is None:
        return record
    return record | {
        "carried_erlang": denoised(found.load),
        "margin_erlang": denoised(found.margin),
        "measured_below_erlang": found.below,
        "measured_above_erlang": found.above,
        "rough": found.rough,
    }


def _notes(texts: Sequence[str]) -> list[str]:
    notes = [
        "The load is that offered to the whole network. It is interpolated, on the logarithm of "
        "the blocking, between the two measured loads around it. Its margin is what the 95% "
        "intervals of those two allow, plus the difference that the bend of the curve makes."
    ]
    if any(text.startswith(estimates.ROUGH) for text in texts):
        notes.append(f"{estimates.ROUGH} Rough: one of the two is, or no third shows the bend.")
    if _NOT_BRACKETED in texts:
        notes.append(
            f"{_NOT_BRACKETED.capitalize()}: the curve does not pass {_TARGET_PCT:g}% exactly "
            "once between two measured points, and nothing is extrapolated."
        )
    return notes
