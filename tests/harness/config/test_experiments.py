from collections import Counter
from pathlib import Path

import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.files.rows import columns_of
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.experiments import (
    FURTHER,
    LETTER,
    load_experiment,
    overrides_for,
    task_kind_of,
)
from pcycle_lab.harness.config.overrides import parse_overrides
from pcycle_lab.harness.planning.planner import Planner
from pcycle_lab.model.kinds import DESIGN, SIMULATION
from pcycle_lab.networks.ensembles import ENSEMBLES

CONFIGS = Configs()
SMALL = ["seed=0", "traffic=distributed", "max_length_km=4000"]


def loaded(name, *typed, quick=False, configs=CONFIGS):
    overrides = parse_overrides(typed, configs, sweep=True).axes
    return load_experiment(name, configs, overrides, quick=quick, alone=True)


def planned(name, *typed, quick=False, configs=CONFIGS):
    sweeps = loaded(name, *typed, quick=quick, configs=configs).sweeps
    return Planner(configs, print).plan(sweeps, Path("out")).runs


def gives_a_redundancy(run):
    settings = run.settings
    return settings["method"] in ("er", "colgen") or settings.get("method.engine") == "colgen"


def test_every_packaged_experiment_is_listed():
    assert sorted(CONFIGS.choices("experiments")) == sorted(LETTER + FURTHER)


@pytest.mark.parametrize("name", LETTER + FURTHER)
@pytest.mark.long
def test_every_experiment_plans_and_each_setting_has_a_column(name):
    configs = Configs(kind=task_kind_of(name, CONFIGS))
    runs = planned(name, "seed=0", configs=configs) + planned(name, quick=True, configs=configs)
    assert runs and {key for run in runs for key in run.settings} <= columns_of(runs[0].kind).keys()


def test_a_key_of_the_other_command_alone_is_left_to_its_experiments():
    typed = dict.fromkeys(["seed", "method.alpha", "proof_time_limit_s", "requests", "sed"], (1,))
    both = [DESIGN, SIMULATION]
    assert list(overrides_for(SIMULATION, typed, both)) == ["seed", "requests", "sed"]
    assert typed.keys() - overrides_for(DESIGN, typed, both) == {"requests"}
    assert overrides_for(DESIGN, typed, [DESIGN]) == typed


def test_run_does_not_take_an_experiment_of_simulate():
    with pytest.raises(InputError, match="first_fit is an experiment of `pcycle-lab simulate`"):
        loaded("first_fit")


def test_first_fit_runs_each_of_the_28_published_points():
    experiment = loaded("first_fit", configs=Configs(kind=SIMULATION))
    loads = [len(axes["load_erlang"]) for axes in experiment.sweeps]
    for name in ("blocking_pct", "sd_pct"):
        assert [len(curve[name]) for curve in experiment.config.published["curves"]] == loads
    assert sum(loads) == 28


@pytest.mark.long
def test_table_2_has_ten_seeds_behind_each_of_its_24_cells():
    runs = [run for run in planned("table2") if run.provenance["role"] == "result"]
    assert all(map(gives_a_redundancy, runs))
    cells = Counter(
        tuple(run.settings[k] for k in ("network", "traffic", "method")) for run in runs
    )
    assert list(cells.values()) == [10] * 24


@pytest.mark.parametrize(
    "override",
    ["time_limit_s=0.3", "gap=0.2", "solver=highs", "max_cycles_s=0.001", "method.engine=pulp"],
)
def test_no_clock_reaches_the_runs_behind_a_redundancy(override):
    before, after = planned("fig2", *SMALL), planned("fig2", *SMALL, override)
    proofs = [{run.run_id for run in filter(gives_a_redundancy, runs)} for runs in (before, after)]
    assert proofs[0] == proofs[1] and len(proofs[0]) == 8
    timed = [run for run in after if not gives_a_redundancy(run)]
    assert [run.settings["method"] for run in timed] == ["ilp", "ts", "ae"]
    if not override.startswith("method"):
        assert {run.run_id for run in timed}.isdisjoint(run.run_id for run in before)


def test_only_the_proof_limit_limits_the_proofs():
    runs = planned("fig2", *SMALL, "method=ilp,ts", "proof_time_limit_s=7")
    assert {(gives_a_redundancy(run), run.settings["time_limit_s"]) for run in runs} == {
        (True, 7),
        (False, 10),
    }


@pytest.mark.parametrize("text", ["0", "-1", "soon", "null", "true", "1,2"])
def test_a_bad_proof_limit_is_refused_by_name(text):
    with pytest.raises(InputError, match="proof_time_limit_s"):
        loaded("fig2", f"proof_time_limit_s={text}")


def test_without_conversion_the_methods_run_under_the_ordinary_limit():
    runs = planned("fig2", *SMALL, "method=ilp", "model.conversion=none")
    assert [(run.settings["method"], run.settings["time_limit_s"]) for run in runs] == [("ilp", 10)]


def sources(*typed, configs=CONFIGS):
    runs = planned("table2", "seed=0", "method=er", *typed, configs=configs)
    return {run.settings["network"]: run.settings.get("network.source") for run in runs}


def test_a_typed_source_replaces_the_ensembles():
    assert sources() == dict.fromkeys(ENSEMBLES, "even")
    assert sources("network=net3,nsfnet", "network.source=bellcore") == {
        "net3": "bellcore",
        "nsfnet": None,
    }


@pytest.mark.long
@pytest.mark.parametrize("place", ["--config-dir", "checkout"])
@pytest.mark.parametrize(
    "text, source",
    [
        ("{defaults: [file, _self_], path: FILE}", None),
        ("{defaults: [/schema/stand_in_network@_here_, _self_], source: cost239}", "cost239"),
    ],
)
def test_a_users_own_net2_reaches_table_2(tmp_path, monkeypatch, place, text, source):
    monkeypatch.undo()  # What other tests composed from the checkout does not hold here.
    (tmp_path / "mine.csv").write_text("source,target\nA,B\nB,C\nC,A\n")
    (tmp_path / "network").mkdir()
    (tmp_path / "network" / "net2.yaml").write_text(text.replace("FILE", f"{tmp_path}/mine.csv"))
    configs = Configs(tmp_path)
    if place == "checkout":
        configs.folder = None  # Hydra still finds the file, as it would an edited one.
    assert sources(configs=configs) == {"net2": source, "net3": "even", "net4": "even"}


def test_the_centralized_readings_are_on_the_ensembles_with_every_node_as_hub():
    hubs = Counter()
    for axes in loaded("centralized").sweeps:
        hubs[*axes["network.nodes"], *axes["network.spans"]] += len(axes.get("traffic.hub", ()))
    assert hubs == {size: size[0] for size in ENSEMBLES.values()}


def test_the_calibration_has_seeds_of_its_own():
    seeds = [
        {seed for axes in loaded(name).sweeps for seed in axes["seed"]}
        for name in ("calibration", "table2")
    ]
    assert seeds[0].isdisjoint(seeds[1])
