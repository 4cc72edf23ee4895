from pathlib import Path

from pcycle_lab import read_runs
from pcycle_lab.commands import reproduce

ONE_RUN = ["method=er", "traffic=distributed", "network=net3"]


def test_table1_comes_out_exactly(cli):
    assert cli("reproduce", "table1").code == 0
    table = Path("results/table1/table1.md").read_text()
    assert [table.count(ratio) for ratio in ("0.75", "1.33", "1.17", "1.00")] == [2, 2, 2, 6]


def test_overrides_apply_and_the_report_keeps_other_experiments(cli):
    cli("reproduce", "table1", "--out", "mine")
    for seed in (3, 4):
        assert cli("reproduce", "table2", *ONE_RUN, "--out", "mine", f"seed={seed}").code == 0
        assert list(read_runs("mine/table2").seed) == [seed]
    report = Path("mine/report.md").read_text()
    assert report.count("## Fig. 1 and Table I") == report.count("## Table II") == 1
    assert "already stored" in cli("reproduce", "table2", *ONE_RUN, "out=mine", "seed=3").err


def test_another_machines_runs_are_not_taken_as_done(cli, monkeypatch):
    cli("reproduce", "table1")
    monkeypatch.setattr(reproduce, "machine_digest", lambda: "elsewhere")
    err = cli("reproduce", "table1").err
    assert "superseded" in err and "already stored" not in err


def test_mistakes_in_any_experiment_come_before_the_first_run(cli):
    assert "Did you mean fig2?" in cli("reproduce", "table1", "fig3").err
    assert "Did you mean seed?" in cli("reproduce", "table1", "sed=1").err
    assert "table2: max_length_km needs" in cli("reproduce", "table2", "max_length_km=9").err
    assert not Path("results").exists()


def test_a_users_own_experiment(cli):
    Path("mine/experiments").mkdir(parents=True)
    config = "defaults: [/schema/experiment@_here_, _self_]\ntitle: Mine\nsweep: {%s: 5}\n"
    Path("mine/experiments/hops.yaml").write_text(config % "max_hop")
    assert "Did you mean max_hops" in cli("reproduce", "hops", "--config-dir", "mine").err
    Path("mine/experiments/hops.yaml").write_text(config % "max_hops")
    assert cli("reproduce", "hops", "--config-dir", "mine").code == 0
    assert list(read_runs("results/hops").max_hops) == [5]
