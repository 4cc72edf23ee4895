"""Figures, tables and the report, made from saved rows and designs only.

From the bottom up: ``analysis`` computes every statistic and ``text`` words it. ``selection``
finds the rows that a user asks for. ``tables``, ``plots`` and ``drawing`` show things. ``document``
assembles the report from the experiments in ``letter`` and ``studies``. The names below are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pcycle_lab.report.drawing.on_axes import draw_cycle, draw_failure, draw_network
    from pcycle_lab.report.drawing.output import draw_design
    from pcycle_lab.report.plots.saving import save_figure
    from pcycle_lab.report.plots.sweep import plot_folder, plot_sweep
    from pcycle_lab.report.tables.sweep import table

# Each name is loaded on first use, so that a table or a page does without matplotlib.
_MODULE_OF = {
    "draw_cycle": "drawing.on_axes",
    "draw_design": "drawing.output",
    "draw_failure": "drawing.on_axes",
    "draw_network": "drawing.on_axes",
    "plot_folder": "plots.sweep",
    "plot_sweep": "plots.sweep",
    "save_figure": "plots.saving",
    "table": "tables.sweep",
}

__all__ = [
    "draw_cycle",
    "draw_design",
    "draw_failure",
    "draw_network",
    "plot_folder",
    "plot_sweep",
    "save_figure",
    "table",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
