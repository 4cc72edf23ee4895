"""Files as each released format wrote them. Never edit the samples in stored/."""

import csv
import json
from pathlib import Path

import pytest

from pcycle_lab import load_design, read_runs, verify
from pcycle_lab.files.design_file import design_json
from pcycle_lab.files.runs_csv import to_csv
from pcycle_lab.files.state_file import state_json, state_of
from pcycle_lab.report import plot_sweep
from pcycle_lab.simulation.verifier import faults_of
from pcycle_lab.solving.pipeline.clock import Stage

STORED = Path(__file__).with_name("stored")


@pytest.mark.parametrize("file", sorted(STORED.glob("*/runs.csv")), ids=lambda f: f.parent.name)
def test_rows_open_whole(file):
    rows = opened_whole(file)
    assert plot_sweep(rows[rows.max_hops == 4], x="max_hops", y="redundancy").lines


def test_rows_of_simulations_open_whole():
    rows = opened_whole(STORED / "3" / "simulations" / "runs.csv")
    assert plot_sweep(rows, x="load_erlang", y="blocking").lines


def opened_whole(file):
    rows = read_runs(file)
    written = csv.DictReader(file.read_text().splitlines())
    for old, new in zip(written, csv.DictReader(to_csv(rows).splitlines()), strict=True):
        for name, cell in old.items():
            assert new[name] == cell or float(new[name]) == pytest.approx(float(cell), rel=1e-12)
    return rows


def test_version_3_accounts_for_its_time_and_older_rows_leave_that_unknown():
    rows = read_runs(STORED / "3" / "runs.csv")
    stages = ["startup_s", *(stage.column for stage in Stage)]
    assert list(rows[stages].sum(axis=1)) == pytest.approx(list(rows.total_s))
    assert list(rows.first_design_s.notna()) == list(rows.cost.notna())
    assert read_runs(STORED / "2" / "runs.csv").total_s.isna().all()


def test_version_2_has_each_new_scheme_and_its_rows_match_its_designs():
    rows = read_runs(STORED / "2" / "runs.csv")
    designed = rows[rows.cost.notna()]
    assert set(designed.scheme) == {"ring", "span", "dedicated", "shared", "fipp"}
    for row in designed.itertuples():
        design = load_design(STORED / "2" / "designs" / f"{row.run_id}.json")
        assert (design.scheme, design.failures.name) == (row.scheme, row.failures)
        for name in ("working_units", "spare_units", "unprotected_units", "rerouted"):
            assert getattr(design, name) == getattr(row, name)


@pytest.mark.parametrize("file", sorted(STORED.glob("[0-9]/**/*.json")), ids=lambda file: file.name)
def test_designs_open_whole(file):
    design = load_design(file)
    assert verify(design).ok
    assert json.loads(design_json(design)) == json.loads(file.read_text())


@pytest.mark.parametrize("file", sorted(STORED.glob("states/*/*.json")), ids=lambda f: f.name)
def test_states_open_whole_and_survive_every_cut(file):
    fields = json.loads(file.read_text())
    state = state_of(fields, file)
    assert state.lightpaths and not any(faults_of(state))
    assert json.loads(state_json(state)).items() >= fields.items()
