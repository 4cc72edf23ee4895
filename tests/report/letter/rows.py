"""Made-up rows of proved experiments, and a cheap way to render them."""

from types import SimpleNamespace

import pytest
from matplotlib.figure import Figure

from pcycle_lab.report.studies.kinds import render_experiment
from tests.report.made_up import FIG2, TABLE1, TABLE2, saved

TABLE2 = TABLE2 | {"nodes": {"net2": 11, "net3": 15, "net4": 19}}
PUBLISHED = {"table1": TABLE1, "fig2": FIG2}


def proof_of(row):
    """The run of column generation that proves the cost of a row of ILP, TS or AE."""
    proof = row | {"run_id": f"proof-{row['run_id']}", "solver": None, "time_limit_s": 600}
    if row["method"] == "ilp":
        return proof | {"method": "colgen"}
    return proof | {"method.engine": "colgen", "set_proved": True}


def as_proofs(rows):
    return [row if row["method"] == "er" else proof_of(row) for row in rows]


def on_ensembles(rows):
    return [row | {"network.source": "even"} for row in rows]


@pytest.fixture
def render(tmp_path, monkeypatch):
    """Renders rows as an experiment. Figures are built but left empty on disk, which is cheap."""
    figures = []

    def keep(figure, *_, **__):
        if figure not in figures:
            figures.append(figure)

    monkeypatch.setattr(Figure, "savefig", keep)

    def call(kind, rows, *, proved=False, name=None):
        folder = saved(tmp_path / (name or kind), rows)
        published = PUBLISHED.get(kind, TABLE2)
        summary = render_experiment(folder, kind, folder.name, published, proved=proved)
        page = tmp_path / f"{folder.name}.md"
        text = page.read_text("utf-8") if page.exists() else ""
        return SimpleNamespace(summary=summary, text=text, folder=folder, figures=figures)

    return call
