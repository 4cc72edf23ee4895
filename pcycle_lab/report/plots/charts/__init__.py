"""The kinds of figure. To add one, derive it from ``chart.Chart`` and list it in ``KINDS``."""

from pcycle_lab.report.plots.charts.bars import BarChart, BoxChart
from pcycle_lab.report.plots.charts.chart import Chart
from pcycle_lab.report.plots.charts.lines import LineChart
from pcycle_lab.report.plots.charts.profile import ProfileChart
from pcycle_lab.report.plots.charts.scatter import ScatterChart

KINDS: dict[str, type[Chart]] = {
    "line": LineChart,
    "bar": BarChart,
    "box": BoxChart,
    "scatter": ScatterChart,
    "profile": ProfileChart,
}
