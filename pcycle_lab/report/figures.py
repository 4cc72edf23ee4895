"""Column-wide figures of a sweep: panels where they fit, and further figures where not."""

from __future__ import annotations

import hashlib
import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from pcycle_lab.report import labels
from pcycle_lab.report.cells import Cell, group
from pcycle_lab.report.curves import Curves
from pcycle_lab.report.escaping import for_file_name
from pcycle_lab.report.layout import Layout
from pcycle_lab.report.style import column_figure, paper_style, save_both

_MOST_PANELS = 3
_PANEL_HEIGHT_IN, _LEGEND_LINE_IN = 1.85, 0.15


def write_figures(
    cells: Sequence[Cell], layout: Layout, y: str, stem: Path, *, keep_stem: bool = False
) -> list[Path]:
    """Write PDFs and PNGs. Several figures add their settings to ``stem``.

    With ``keep_stem`` the first does not, so that a name promised to users always exists.
    """
    apart = _settings_apart(cells, layout)
    figures = list(group(cells, apart).values())
    suffixes = _suffixes([labels.describe(members[0].pick(apart)) for members in figures])
    if keep_stem or len(figures) == 1:
        suffixes[0] = ""
    paths = []
    with paper_style():
        for members, suffix in zip(figures, suffixes, strict=True):
            paths += save_both(_figure(members, layout, y), stem.with_name(stem.name + suffix))
    return paths


def panel_title(cells: Sequence[Cell], layout: Layout) -> str:
    return labels.context(cells, layout.panels, (*layout.along, *layout.series))


def add_legend(figure: Figure, entries: Sequence[Artist]) -> None:
    """Put a legend under the figure, which grows to hold it."""
    if not entries:
        return
    lines = [line for entry in entries for line in str(entry.get_label()).split("\n")]
    columns = max(1, min(len(entries), 68 // (max(map(len, lines)) + 10)))
    figure.legend(handles=entries, loc="outside lower center", ncols=columns)
    figure.set_figheight(figure.get_figheight() + _LEGEND_LINE_IN * math.ceil(len(lines) / columns))


def _settings_apart(cells: Sequence[Cell], layout: Layout) -> list[str]:
    """The settings that get separate figures, so that no figure has too many panels."""
    apart: list[str] = []
    for name in sorted(layout.panels, key=lambda name: name == "traffic"):
        figures = group(cells, apart).values()
        if all(len(group(members, layout.panels)) <= _MOST_PANELS for members in figures):
            break
        apart.append(name)
    return apart


def _suffixes(descriptions: Sequence[str]) -> list[str]:
    """File names lose case and symbols, so those that would clash get a hash of the original."""
    slugs = [for_file_name(text) for text in descriptions]
    uses = Counter(slugs)
    return [
        f"_{slug}" + f"-{hashlib.sha256(text.encode()).hexdigest()[:6]}" * (uses[slug] > 1)
        for slug, text in zip(slugs, descriptions, strict=True)
    ]


def _figure(cells: Sequence[Cell], layout: Layout, y: str) -> Figure:
    panels = list(group(cells, layout.panels).values())
    curves = Curves(cells, layout, y)
    figure = column_figure(0.45 + _PANEL_HEIGHT_IN * len(panels) + curves.axis.slanted)
    axes = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for ax, members in zip(axes, panels, strict=True):
        curves.draw(ax, members, panel_title(members, layout))
        ax.label_outer()
    figure.align_ylabels(axes)
    add_legend(figure, curves.legend_entries())
    return figure
