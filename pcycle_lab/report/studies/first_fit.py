"""First fit without protection, against the blocking that others have published."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pcycle_lab.errors import counted
from pcycle_lab.files.atomic import write_file
from pcycle_lab.report.analysis.cells import NETWORK_KEY, all_runs
from pcycle_lab.report.analysis.published_blocking import (
    DEVIATIONS,
    LOAD,
    PublishedPoint,
    published_points,
)
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.plots.arrangement import Arrangement
from pcycle_lab.report.plots.charts.lines import LineChart
from pcycle_lab.report.plots.figures import lay_out
from pcycle_lab.report.plots.legends import Entry, add_footer
from pcycle_lab.report.plots.look import Look
from pcycle_lab.report.plots.palette import SeriesStyle, tint
from pcycle_lab.report.plots.saving import USUAL_FORMATS, save_as
from pcycle_lab.report.plots.series import Series
from pcycle_lab.report.plots.style import BLUE, PAGE_WIDTH_IN, VERMILION, column_figure, paper_style
from pcycle_lab.report.tables.records import Record, denoised, estimate_fields, records_csv
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates, labels

_VERDICTS = {True: "yes", False: "no", None: labels.NOTHING}
_COLUMNS, _ROW_IN = 2, 2.2
_OURS = SeriesStyle(BLUE, "o")
_PUBLISHED: dict[str, Any] = {
    "color": VERMILION,
    "marker": "_",
    "markersize": 7,
    "linestyle": "none",
}
_BAND: dict[str, Any] = {"color": tint(VERMILION, 0.25), "linewidth": 7, "solid_capstyle": "butt"}

Points = Sequence[PublishedPoint]


def render(pages: Pages, results: Results) -> None:
    """Write the figure ``blocking`` and the table ``first_fit``."""
    found = (published_points(results.cells, one) for one in results.published.get("curves", ()))
    curves = [curve for curve in found if curve]
    points = [point for curve in curves for point in curve]
    others = len(all_runs(results.cells)) - len(all_runs(point.cell for point in points))
    pages.conclude(*_findings(points))
    pages.main.say(*_leanings(points))
    if others:
        pages.main.say(f"Outside the published settings, and not shown: {counted(others, 'run')}.")
    if not points:
        return
    source = results.published.get("source", "the experiment's file")
    pages.main.say(
        f"The published values are those of {source}. Ours agrees if it is within {DEVIATIONS} of "
        "their standard deviations, which give the spread between their short runs. Nothing was "
        "tuned to meet them. Equally long routes are ordered here by hops and then by node names, "
        "and another order gives another blocking. Each setting has no protection, uniform "
        "traffic and five routes by km, and these keys:"
    )
    pages.main.bullets(dict.fromkeys(map(_keys_text, results.published["curves"])))
    stem = pages.folder / "blocking"
    with paper_style():
        paths = save_as(_figure(curves), stem, USUAL_FORMATS)
    paths.append(stem.with_suffix(".csv"))
    write_file(paths[-1], records_csv(map(_record, points)))
    pages.main.figure(paths, "Our blocking, and the published values with the range that agrees.")
    pages.main.table(_table(points, source), "first_fit")


def _name(point: PublishedPoint) -> str:
    return f"{point.setting} on {point.cell['network']}"


def _keys_text(curve: Mapping[str, Any]) -> str:
    own = (f"{key}={one}" for key, one in curve["keys"].items() if key not in ("network", LOAD))
    return f"{curve['setting']}: {' '.join(own)}"


def _findings(points: Sequence[PublishedPoint]) -> list[str]:
    judged = [point for point in points if point.agrees is not None]
    if not judged:
        return ["No run gives a blocking in a published setting."]
    misses = [point for point in judged if not point.agrees]
    sentences = [
        f"{len(judged) - len(misses)} of {len(judged)} of our values lie within {DEVIATIONS} "
        f"standard deviations of the published ones."
    ]
    for name in dict.fromkeys(map(_name, misses)):
        same = [point for point in misses if _name(point) == name]
        loads = labels.listed(labels.value_text(LOAD, point.cell[LOAD]) for point in same)
        gaps = ", ".join(estimates.number(point.deviations, 2, signed=True) for point in same)
        sentences.append(f"{name} misses at {loads} Erlang, with a difference of {gaps}.")
    if doubtful := sum(point.is_close_call or point.ours.rough for point in judged):
        sentences.append(f"Another seed may turn {counted(doubtful, 'verdict')}.")
    return sentences


def _leanings(points: Sequence[PublishedPoint]) -> list[str]:
    """Values that agree one by one may still all lie on one side."""
    lower: dict[str, list[bool]] = {}
    for point in points:
        if point.ours.has_value:
            lower.setdefault(point.cell["network"], []).append(point.deviations < 0)
    return [
        f"On {network}, ours is the lower in {sum(found)} of {len(found)}."
        for network, found in lower.items()
    ]


def _table(points: Sequence[PublishedPoint], source: str) -> ResultTable:
    header = ["Setting", "Network", labels.heading(LOAD), "Ours (%)", "Published (%)"]
    header += ["Published sd", "Difference (sd)", f"Within {DEVIATIONS} sd"]
    body = [
        [
            point.setting,
            point.cell["network"],
            labels.value_text(LOAD, point.cell[LOAD]),
            estimates.estimate_text(point.ours, 3),
            estimates.number(point.blocking, 2),
            estimates.number(point.sd, 2),
            estimates.number(point.deviations, 2, signed=True),
            _VERDICTS[point.agrees] + ("?" if point.is_close_call else ""),
        ]
        for point in points
    ]
    cells = [point.cell for point in points]
    notes = [
        estimates.averaging(cells, column="blocking"),
        f"Published: by {source}.",
        *estimates.mark_notes((point.ours for point in points), cells[0].kind),
    ]
    if any(point.is_close_call for point in points):
        notes.append("? A close call: our interval reaches the other side of the rule.")
    caption = "The blocking of first fit, ours and published."
    return ResultTable(caption, header, body, 2, notes, list(map(_record, points)))


def _record(point: PublishedPoint) -> Record:
    return {
        "setting": point.setting,
        "network": point.cell[NETWORK_KEY],
        LOAD: point.cell[LOAD],
        **estimate_fields("blocking_pct", point.ours),
        "published_pct": point.blocking,
        "published_sd_pct": point.sd,
        "difference_sd": denoised(point.deviations),
        "agrees": point.agrees,
        "close_call": point.is_close_call,
    }


def _figure(curves: Sequence[Points]) -> Figure:
    rows = math.ceil(len(curves) / _COLUMNS)
    figure = column_figure(rows * _ROW_IN, PAGE_WIDTH_IN)
    axes = [figure.add_subplot(rows, _COLUMNS, place + 1) for place in range(len(curves))]
    charts = [_panel(ax, curve) for ax, curve in zip(axes, curves, strict=True)]
    band = Line2D([], [], **_BAND), Line2D([], [], **_PUBLISHED)
    series = [
        Entry(charts[0].handle(charts[0].series[0]), "Ours, with its 95% interval"),
        Entry(band, f"Published, ± {DEVIATIONS} standard deviations"),
    ]
    marks = {entry.name: entry for chart in charts for entry in chart.marks.legend_entries()}
    add_footer(figure, series, list(marks.values()), [])
    lay_out(figure)
    for ax, chart in zip(axes, charts, strict=True):
        chart.finish(ax, chart.cells)
    return figure


def _panel(ax: Axes, curve: Points) -> LineChart:
    """Ours as any figure draws it, over the published values."""
    for point in curve:
        load, reach = point.cell[LOAD], DEVIATIONS * point.sd
        ax.plot([load] * 2, [point.blocking - reach, point.blocking + reach], zorder=1, **_BAND)
        ax.plot([load], [point.blocking], zorder=2.6, **_PUBLISHED)
    cells = [point.cell for point in curve]
    series = Series("Ours", dict.fromkeys(cells, _OURS))
    look = Look(PAGE_WIDTH_IN / _COLUMNS, title=_name(curve[0]))
    chart = LineChart(cells, Arrangement(LOAD, (LOAD,), (), ()), "blocking", [series], look)
    chart.draw(ax, cells)
    return chart
