"""Figures, tables and the report, made from saved rows and designs only."""

from pcycle_lab.report.design_figure import draw_design
from pcycle_lab.report.drawing import draw_cycle, draw_network
from pcycle_lab.report.style import save_figure
from pcycle_lab.report.sweep import plot_sweep

__all__ = ["draw_cycle", "draw_design", "draw_network", "plot_sweep", "save_figure"]
