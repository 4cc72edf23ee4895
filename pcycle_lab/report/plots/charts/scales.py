"""Scales and ticks for results: plain numbers, and logarithms where values span decades."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from pcycle_lab.model.column import Column


def suits_logarithms(measure: Column, values: Iterable[float]) -> bool:
    """Whether the result is of a kind that spans decades, and has only positive values.

    A blocking of 0 does not count, since it is never drawn.
    """
    drawn = filter(None, values) if measure.interval else values
    return measure.logarithmic and min(drawn, default=0) > 0


def set_scale(axis: Axis, *, logarithmic: bool) -> None:
    """Ticks that read 0.01 and 12,000, with no exponent or offset in a corner."""
    if logarithmic:
        axis.axes.set(**{f"{axis.axis_name}scale": "log"})  # type: ignore[attr-defined]
        axis.set_major_locator(_ReadableDecades())
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(_tick_text))


def _tick_text(value: float, _position: int | None) -> str:
    digits = f"{value:,.9f}".rstrip("0").removesuffix(".")
    return "0" if digits == "-0" else digits.replace("-", "−")


class _ReadableDecades(LogLocator):
    """Powers of ten, with steps between them where the axis would have too few labels."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        if vmin > 0 and vmax < 5 * vmin:
            ticks = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(vmin, vmax)
            return [tick for tick in ticks if tick > 0]
        narrow = vmin > 0 and vmax < 100 * vmin
        return LogLocator(subs=(1, 2, 5) if narrow else (1,), numticks=9).tick_values(vmin, vmax)
