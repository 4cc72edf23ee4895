from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

from pcycle_lab import read_runs
from pcycle_lab.commands import reproduce
from tests.harness.conftest import computed  # noqa: F401

ONE_RUN = ["method=er", "traffic=distributed", "network=net2"]

pytestmark = pytest.mark.usefixtures("computed")


@pytest.fixture(autouse=True)
def empty_figures(monkeypatch):
    """Saving figures would be most of these tests' time."""
    monkeypatch.setattr(Figure, "savefig", lambda *_, **__: None)


def test_table1_comes_out_exactly(cli):
    assert cli("reproduce", "table1").code == 0
    table = Path("results/table1/table1.md").read_text()
    assert [table.count(ratio) for ratio in ("0.75", "1.33", "1.17", "1.00")] == [2, 2, 2, 6]


@pytest.mark.long
def test_overrides_apply_and_the_report_keeps_other_experiments(cli):
    cli("reproduce", "table1", "--out", "mine")
    for seed in (3, 4):
        assert cli("reproduce", "table2", *ONE_RUN, "--out", "mine", f"seed={seed}").code == 0
        rows = read_runs("mine/table2")
        assert list(rows.seed) == [seed] * 2 and list(rows.role) == ["result", "second_reading"]
    report = Path("mine/report.md").read_text()
    assert report.count("[Fig. 1 and Table I](table1.md)") == report.count("## Table II") == 1
    assert "network, seed overridden" in report
    assert "already stored" in cli("reproduce", "table2", *ONE_RUN, "out=mine", "seed=3").err


def test_a_stored_run_takes_the_role_that_it_now_has(cli):
    cli("reproduce", "table2", *ONE_RUN, "seed=0")
    done = cli("reproduce", "table2", *ONE_RUN, "seed=0", "method.weighted=true")
    assert "1 of 1 runs are already stored" in done.err and "edited" not in done.err
    assert list(read_runs("results/table2").role) == ["result"]


@pytest.mark.long
def test_no_time_limit_changes_table_2(cli):
    def redundancies(*limits):
        assert cli("reproduce", "table2", "network=net2", "seed=0", *limits).code == 0
        return list(pd.read_csv("results/table2/table2.csv")["redundancy_pct"].dropna())

    unhurried = redundancies()
    assert len(unhurried) == 8
    assert redundancies("time_limit_s=1e-6", "max_cycles_s=1e-9", "recompute=true") == unhurried
    assert read_runs("results/table2").query("method == 'ilp'").status.ne("optimal").all()


def test_an_unproved_proof_is_said_and_fails(cli):
    one_proof = ["network=net3", "traffic=distributed", "method=colgen", "seed=0"]
    done = cli("reproduce", "table2", *one_proof, "proof_time_limit_s=1e-6")
    assert done.code == 1
    assert "ended unproved" in done.err and "raise proof_time_limit_s" in done.err
    assert "Do not publish" in Path("results/report.md").read_text()
    assert cli("reproduce", "table2", *one_proof).code == 0
    assert "Do not publish" not in Path("results/report.md").read_text()


def test_an_experiment_without_pulp_still_takes_its_keys(cli):
    done = cli("reproduce", "density", "--quick", "method=er", "seed=0", "solver=highs", "gap=0.1")
    assert done.code == 0
    assert "gap, solver will not change the redundancy" in done.err


def test_another_machines_runs_are_not_taken_as_done(cli, monkeypatch):
    cli("reproduce", "table1")
    monkeypatch.setattr(reproduce, "machine_digest", lambda: "elsewhere")
    err = cli("reproduce", "table1").err
    assert "superseded" in err and "already stored" not in err


@pytest.mark.long
def test_mistakes_in_any_experiment_come_before_the_first_run(cli):
    assert "Did you mean fig2?" in cli("reproduce", "table1", "fig3").err
    assert "Did you mean seed?" in cli("reproduce", "table1", "sed=1").err
    assert "Use time_limit_s" in cli("reproduce", "table1", "proof_time_limit_s=9").err
    no_lengths = ["network=nsfnet", "max_length_km=9"]
    assert "table2: max_length_km needs" in cli("reproduce", "table2", *no_lengths).err
    assert not Path("results").exists()


def test_a_users_own_experiment(cli):
    Path("mine/experiments").mkdir(parents=True)
    config = "defaults: [/schema/experiment@_here_, _self_]\ntitle: Mine\nsweep: {%s: 5}\n"
    Path("mine/experiments/hops.yaml").write_text(config % "max_hop")
    assert "Did you mean max_hops" in cli("reproduce", "hops", "--config-dir", "mine").err
    Path("mine/experiments/hops.yaml").write_text(config % "max_hops")
    assert cli("reproduce", "hops", "--config-dir", "mine").code == 0
    assert list(read_runs("results/hops").max_hops) == [5]
    assert "[Mine](hops.md)" in Path("results/report.md").read_text()


def test_an_experiment_says_that_units_are_unprotected(cli):
    Path("mine/experiments").mkdir(parents=True)
    Path("kite.csv").write_text("source,target\nA,B\nB,C\nC,A\nC,D\n")
    config = "defaults: [/schema/experiment@_here_, _self_]\ntitle: Kite\nsweep: {seed: 0}\n"
    Path("mine/experiments/kite.yaml").write_text(config)
    done = cli("reproduce", "kite", "network=file", "network.path=kite.csv", "--config-dir", "mine")
    assert "1 of 1 runs leave working units unprotected" in done.err


@pytest.mark.long
def test_experiments_of_both_commands_run_together_each_with_its_keys(cli):
    done = cli("reproduce", "first_fit", "table1", "--quick", "requests=20000", "fibres=3")
    assert done.code == 0
    assert set(read_runs("results/first_fit").requests) == {20_000}
    assert set(read_runs("results/table1").fibres) == {3}
    compared = pd.read_csv("results/first_fit/first_fit.csv")
    assert len(compared) == 28 and compared.difference_sd.abs().median() < 2
    assert "(quick run; requests overridden)" in Path("results/report.md").read_text()


@pytest.mark.long
def test_a_users_own_experiment_of_simulations(cli):
    Path("mine/experiments").mkdir(parents=True)
    config = "defaults: [/schema/experiment@_here_, _self_]\ntitle: Mine\ncommand: %s\n"
    config += "sweep: {wavelengths: 2, requests: 2000, load_erlang: [30, 60]}\n"
    Path("mine/experiments/few.yaml").write_text(config % "simulat")
    assert "simulate" in cli("reproduce", "few", "--config-dir", "mine").err
    Path("mine/experiments/few.yaml").write_text(config % "simulate")
    assert cli("reproduce", "few", "--config-dir", "mine").code == 0
    page = Path("results/few.md").read_text("utf-8")
    assert "Blocking by scheme" in page and "design" not in page
