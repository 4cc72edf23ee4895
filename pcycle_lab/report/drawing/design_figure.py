"""The picture of a whole design, and that of one failure.

A design's picture has a large panel of the loaded network, and up to six small ones: the main
cycles or, in a scheme without cycles, the failures that restore most.
"""

from dataclasses import dataclass

from matplotlib.figure import Figure

from pcycle_lab.errors import counted
from pcycle_lab.model.design import Design
from pcycle_lab.report.drawing import panels, protection, wording
from pcycle_lab.report.drawing.canvas import Canvas
from pcycle_lab.report.drawing.geometry import Geometry, geometry_of
from pcycle_lab.report.drawing.sheet import Sheet, Strip
from pcycle_lab.report.plots.style import COLUMN_WIDTH_IN, PAGE_WIDTH_IN
from pcycle_lab.schemes.verification import Aftermath, Verification

SMALL_PANELS = 6

_MOST_NODES_IN_A_COLUMN = 30
_WIDE_IN = 5.0  # From this width on, the small panels go three abreast or beside the large one.
_UPRIGHT = 1.15  # the aspect from which a network counts as tall


@dataclass(frozen=True)
class _Arrangement:
    """The heights are the greatest allowed, as shares of the figure's width."""

    large_height: float
    small_height: float
    small_across: int
    large_width: float = 1  # If it is less, the small panels fill the rest.


_NARROW = _Arrangement(large_height=0.8, small_height=0.36, small_across=2)
_WIDE = _Arrangement(large_height=0.55, small_height=0.255, small_across=3)
_WIDE_AND_TALL = _Arrangement(0.86, small_height=0.28, small_across=2, large_width=0.56)


def usual_width_in(design: Design) -> float:
    """A column, or a page for a network whose nodes could not be told apart in a column."""
    is_large = len(design.network.nodes) > _MOST_NODES_IN_A_COLUMN
    return PAGE_WIDTH_IN if is_large else COLUMN_WIDTH_IN


def design_figure(verification: Verification, width_in: float) -> Figure:
    """The picture of the verified design. Call it within ``paper_style``."""
    design, geometry = verification.design, geometry_of(verification.design.network)
    arrangement = _arrangement(width_in, geometry)
    sheet = Sheet(width_in)
    heading = sheet.strip()
    heading.caption(_heading(design))

    large = sheet.strip(0, width_in * arrangement.large_width, heading.depth_in)
    height_in = min(large.width_in * geometry.aspect, width_in * arrangement.large_height)
    (ax,) = large.panels([""], 1, height_in)
    canvas = Canvas(ax, geometry, must_name=True)
    note = panels.paint_load(canvas, design)
    large.legend(panels.load_legend(canvas, design))
    large.caption(note, small=True)

    small = large
    if arrangement.large_width < 1:
        small = sheet.strip(large.width_in, width_in - large.width_in, heading.depth_in)
    small.skip(0.1)
    across = arrangement.small_across
    height_in = min(small.width_in / across * geometry.aspect, width_in * arrangement.small_height)
    gallery = _Gallery(small, geometry, across, height_in)
    if design.anatomy.cycles:
        gallery.show_cycles(design)
    else:
        gallery.show_failures(verification)
    return sheet.finish()


def failure_figure(design: Design, aftermath: Aftermath, width_in: float) -> Figure:
    """The picture of one failure. Call it within ``paper_style``."""
    geometry, sheet = geometry_of(design.network), Sheet(width_in)
    strip = sheet.strip()
    strip.caption(f"{design.network.name}\n{wording.failure_title(aftermath.failure)}")
    strip.caption(wording.outcome(design, aftermath), small=True)
    (ax,) = strip.panels([""], 1, width_in * min(geometry.aspect, 0.85))
    panels.paint_failure(Canvas(ax, geometry, must_name=True), design, aftermath)
    strip.legend(panels.failure_legend(design, [aftermath]))
    return sheet.finish()


@dataclass(frozen=True)
class _Gallery:
    """The small panels, with a caption above them and a legend below."""

    strip: Strip
    geometry: Geometry
    across: int
    height_in: float

    def show_cycles(self, design: Design) -> None:
        """Give a panel each to as many of the design's cycles as fit."""
        cycles = protection.pooled_cycles(design)
        shown = cycles[:SMALL_PANELS]
        self.strip.caption(_cycles_caption(design, cycles))
        titles = [_pooled_title(design, pooled) for pooled in shown]
        for canvas, pooled in zip(self._canvases(titles), shown, strict=True):
            panels.paint_cycle(canvas, design, pooled)
        if shown:
            self.strip.legend(panels.cycle_legend(design))

    def show_failures(self, verification: Verification) -> None:
        """Give a panel each to the failures in which most is restored."""
        protection.require_sound(verification)
        design = verification.design
        shown = protection.busiest_failures(verification, SMALL_PANELS)
        if not shown:
            self.strip.caption("No failure has anything to restore.")
            return
        total = counted(len(verification.failures), "failure")
        self.strip.caption(f"The {len(shown)} of {total} in which most is restored")
        titles = [
            f"{wording.failure_title(one.failure)}\n{wording.restored_phrase(design, one)}"
            for one in shown
        ]
        for canvas, aftermath in zip(self._canvases(titles), shown, strict=True):
            panels.paint_failure(canvas, design, aftermath)
        self.strip.legend(panels.failure_legend(design, shown))
        if partly_restored := next((one for one in shown if one.excused), None):
            reason = wording.excuse(design, partly_restored.failure)
            self.strip.caption(f"Where some are not restored, {reason}.", small=True)

    def _canvases(self, titles: list[str]) -> list[Canvas]:
        axes = self.strip.panels(titles, self.across, self.height_in)
        return [Canvas(ax, self.geometry) for ax in axes]


def _arrangement(width_in: float, geometry: Geometry) -> _Arrangement:
    if width_in < _WIDE_IN:
        return _NARROW
    return _WIDE_AND_TALL if geometry.aspect >= _UPRIGHT else _WIDE


def _heading(design: Design) -> str:
    lines = [design.network.name, wording.protection_phrase(design), wording.totals_phrase(design)]
    return "\n".join(lines)


def _cycles_caption(design: Design, cycles: list[protection.PooledCycle]) -> str:
    noun = wording.terms(design).cycle
    if not cycles:
        return f"The design has no {noun}s."
    if protection.runs_both_ways(design):
        noun = f"bidirectional {noun}"
    elif design.mode == "bidirectional":
        noun = f"directed {noun}"  # Both directions are listed, so this is twice the row's count.
    if len(cycles) <= SMALL_PANELS:
        return f"Its {counted(len(cycles), noun)}"
    held = [pooled.spare_units(design) for pooled in cycles]
    share = sum(held[:SMALL_PANELS]) / sum(held)
    return f"{SMALL_PANELS} of {counted(len(cycles), noun)}, with {share:.1%} of the spare units"


def _pooled_title(design: Design, pooled: protection.PooledCycle) -> str:
    title = wording.cycle_title(design, pooled)
    if pooled.wavelengths:
        title += f"\non {counted(len(pooled.wavelengths), 'wavelength')}"
    return title
