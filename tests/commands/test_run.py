import csv
import json
from pathlib import Path

import pytest
import yaml

from pcycle_lab import read_runs, solve
from pcycle_lab.model.kinds import TASK_KINDS

CONTRACT = """run_id network traffic method seed max_length_km max_hops gap_target fibres_requested
status message hit_time_limit candidates working_units unprotected_units spare_units redundancy cost
lower_bound gap cycles_used fibres peak_load routing_s candidates_s solve_s format_version"""
KITE = "source,target,length_km\nA,B,1\nB,C,2\nA,C,4\nC,D,8\n"


def row(folder="out"):
    (only,) = read_runs(folder).to_dict("records")
    return only


def test_a_run_writes_its_row_and_design_and_prints_a_table(cli):
    done = cli("run", "method=ilp", "max_hops=4", "seed=1")
    result, written = solve("cost239", method="ilp", max_hops=4, seed=1), row()
    assert done.code == 0 and "optimal" in done.out and f"{result.redundancy:.2%}" in done.out
    assert set(CONTRACT.split()) <= written.keys()
    assert (written["cost"], written["gap"], written["max_hops"]) == (result.cost, 0, 4)
    assert (
        written["solver_version"].startswith("CBC") and "unknown" not in written["solver_version"]
    )
    design = json.loads(Path(f"out/designs/{written['run_id']}.json").read_text())
    assert design["spare_units"] == written["total_units"] - written["working_units"] == result.cost


@pytest.mark.parametrize(
    ("arguments", "code", "status", "message"),
    [
        ("max_length_km=2500", 1, "infeasible", "max_length_km=2620"),
        ("method=ts method.count=1 max_hops=4", 1, "no_solution", "do not protect"),
        ("max_cycles=100", 2, "no_solution", "method=colgen"),
        ("fibres=1 wavelengths=2", 2, "error", "fibres=auto"),
        ("-m max_length_km=2500", 0, "infeasible", "2620"),
        ("-m fibres=1 wavelengths=2", 1, "error", "fibres=auto"),
    ],
)
def test_a_run_without_a_design_explains_itself(cli, arguments, code, status, message):
    for _ in ("computed", "stored"):
        done = cli("run", *arguments.split())
        assert (done.code, row()["status"]) == (code, status)
        assert message in done.err and message in row()["message"]
    assert not list(Path("out").glob("designs/*"))


def test_bridges_get_a_warning_and_paths_work_as_typed(cli):
    path = Path("réseau (v2) [final], ${x}.csv")
    path.write_text(KITE)
    done = cli("run", "network=file", f"network.path={path}")
    assert done.code == 0 and done.err.count("Warning") == 1 and "on the bridge C–D" in done.err
    assert row()["unprotected_units"] > 0 and row()["network.path"] == path.name


@pytest.mark.parametrize(
    ("symmetric", "reading", "units"), [("false", "one", 3), ("true", "two", 6)]
)
def test_demands_say_how_they_were_read(cli, symmetric, reading, units):
    Path("net.csv").write_text(KITE)
    Path("demands.csv").write_text("source,target,volume\nA,B,250\n")
    done = cli(
        *("run", "network=file", "network.path=net.csv", "traffic=file"),
        *("traffic.path=demands.csv", "traffic.channel=100", f"traffic.symmetric={symmetric}"),
    )
    assert f"read as {reading}-way" in done.err and row()["working_units"] == units


def test_embedded_demands_of_a_topohub_network(cli):
    done = cli("run", "network=topohub", "network.name=sndlib/polska", "traffic=embedded")
    assert done.code == 0 and "66 demands" in done.err and row()["network"] == "sndlib/polska"


@pytest.mark.parametrize("hub", ["=1+1", "NA", "007", "${x}", "../x", "R&D_50%"])
def test_names_stay_text(cli, hub):
    Path("net.csv").write_text(f"source,target\n{hub},B\nB,C\n{hub},C\n")
    run = ["network=file", "network.path=net.csv", "traffic=centralized", f"traffic.hub={hub}"]
    assert cli("run", *run).code == 0 and row()["traffic.hub"] == row()["hub"] == hub
    with Path("out/runs.csv").open() as file:
        assert not any(cell.startswith("=") for line in csv.reader(file) for cell in line)


def test_a_random_network_follows_the_seed_unless_it_has_its_own(cli):
    for out, keys in {"a": ["seed=1"], "b": ["seed=2"], "c": ["network.seed=1"]}.items():
        cli("run", "network=random", *keys, f"out={out}")
    a, b, c = (json.loads(next(Path(out).glob("designs/*")).read_text())["spans"] for out in "abc")
    assert a == c != b and len(a) == 26


def test_a_long_sweep_prints_means_that_leave_out_no_run():
    from pcycle_lab.commands.run_table import summary_table

    common = {"network": "n", "traffic": "t", "hit_time_limit": False, "status": "feasible"}
    design = {"spare_units": 1, "redundancy": 0.5, "solve_s": 1.0}
    rows = [{**common, **design, "method": m, "seed": s} for m in "ab" for s in range(30)]
    rows.append({**common, "method": "b", "seed": 30, "status": "no_solution", "solve_s": 1.0})
    lines = [line.split()[2:] for line in summary_table(rows).splitlines()[1:]]
    assert lines == [["a", "30", "30", "0", "50.00%", "1"], ["b", "31", "30", "0", "-", "1"]]


def test_cfg_job_prints_the_config_and_runs_nothing(cli, tmp_path):
    words = ["method=ts", "seed=4", "max_hops=${seed}", "network=file", "network.path=${é}.csv"]
    done = cli("run", *words, "--cfg", "job")
    config = yaml.safe_load(done.out)
    assert done.code == 0 and not list(tmp_path.iterdir()) and "hydra" not in config
    assert (config["max_hops"], config["method"]["count"]) == (4, 500)
    assert config["network"]["path"] == "${é}.csv" and "method=ts" in done.out
    swept = cli("run", "-m", "method=er,ts", "method.count=1,2", "--cfg", "job").out
    assert [c["method"].get("count") for c in yaml.safe_load_all(swept)] == [None, 1, 2]
    assert "Did you mean seed?" in cli("run", "sed=1", "--cfg", "job").err


@pytest.mark.parametrize(
    ("command", "shown"), [("run", "time_limit_s=60 "), ("simulate", "[[625,")]
)
def test_the_help_has_every_setting(cli, capsys, command, shown):
    with pytest.raises(SystemExit):
        cli(command, "--help")
    text = capsys.readouterr().out
    assert all(f"\n  {key}=" in text for key in TASK_KINDS[command].settings) and shown in text
