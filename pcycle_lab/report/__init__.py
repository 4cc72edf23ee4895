"""Figures, tables and the report, made from saved rows and designs only.

From the bottom up: ``analysis`` computes every statistic and ``text`` words it. ``selection``
finds the rows that a user asks for. ``tables``, ``plots`` and ``drawing`` show things. ``document``
assembles the report from the experiments in ``letter`` and ``studies``. The names below are public.
"""

from pcycle_lab.report.drawing.on_axes import draw_cycle, draw_failure, draw_network
from pcycle_lab.report.drawing.output import draw_design
from pcycle_lab.report.plots.saving import save_figure
from pcycle_lab.report.plots.sweep import plot_folder, plot_sweep
from pcycle_lab.report.tables.sweep import table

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
