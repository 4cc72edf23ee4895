"""A small sweep, and ways to read back what a figure shows."""

import csv

import numpy as np
from matplotlib.figure import Figure

from pcycle_lab.files.runs_csv import to_frame
from pcycle_lab.report import plot_sweep
from tests.report.made_up import run

ROWS = [
    run(method, seed, percent + above + seed, max_hops=hops, solve_s=seconds * (1 + seed))
    | {"run_id": f"{method}-{hops}-{seed}"}
    for method, above, seconds in (("ilp", 0, 2.0), ("er", 5, 0.5))
    for hops, percent in ((4, 80), (6, 60), (None, 40))
    for seed in range(3)
]


def plotted(rows, **options):
    ax = Figure().subplots()
    assert plot_sweep(to_frame(rows), ax=ax, **options) is ax
    return ax


def line(ax, label):
    (found,) = [one for one in ax.lines if one.get_label() == label]
    return found


def points(ax, label):
    return np.array([point for point in line(ax, label).get_xydata() if np.isfinite(point).all()])


def marked(ax, gid):
    """The vertices of each line or marker that has this role."""
    return np.array([one.get_xydata() for one in ax.lines if one.get_gid() == gid]).squeeze()


def words(texts):
    return [text.get_text().replace("\n", " ").strip() for text in texts]


def records(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))
