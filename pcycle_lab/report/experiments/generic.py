"""Any sweep: its main result, its solve time and the summary table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pcycle_lab.report import labels
from pcycle_lab.report.cells import Cell
from pcycle_lab.report.escaping import for_file_name
from pcycle_lab.report.layout import choose_layout
from pcycle_lab.report.quantities import quantity
from pcycle_lab.report.section import Section
from pcycle_lab.report.summary import summary_table
from pcycle_lab.report.sweep import main_result


def render(section: Section, cells: Sequence[Cell], published: Mapping[str, Any]) -> None:
    layout, main = choose_layout(cells), main_result(cells)
    for column in (main, "solve_s"):
        caption = f"{quantity(column).name}. {labels.averaging(cells)}"
        section.plot(cells, layout, column, for_file_name(f"{column}_vs_{layout.x}"), caption)
    section.table(summary_table(cells, main), "summary")
