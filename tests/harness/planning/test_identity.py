"""Whatever can change a result is in the run's identity and its row, and nothing else is."""

import sys
from importlib import invalidate_caches, metadata
from pathlib import Path

import pytest

from pcycle_lab import read_runs
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import parse_overrides
from pcycle_lab.harness.planning.planner import Planner
from pcycle_lab.harness.store import own_code

RELEASED_IDS = {
    "seed=0": "50187891fe709913",
    "method=ts max_length_km=4000": "90573b2862ba01c6",
    "method=ae method.directed=true solver=highs gap=0.01": "e6eeca8a256c11c8",
    "method=colgen method.pricing=diagram fibres=2": "158f71711ad89065",
    "method=joint model.mode=bidirectional model.cost=km": "6c3b74b5939a7432",
    "network=net2 traffic=centralized": "de8c97a4d6fdfb37",
    "network=random network.seed=3": "29164d853ef3f802",
    "network=random network.nodes=9 seed=2": "b3eff05c20fff3f6",
    "network=fig1 traffic=fig1": "0c6f7f7fcb232264",
    "FILE traffic=file traffic.path=d.csv": "c1bbb335c3106229",
    "FILE traffic=working traffic.path=d.csv": "bae8560d29a95c81",
    "method=mine time_limit_s=5": "f7f8d931e788a8d4",
}
"""As release 0.1.0 gave them."""

FILES = {
    "tri.csv": "source,target,length_km\nA,B,1\nB,C,2\nA,C,2\n",
    "d.csv": "source,target,units\nA,B,2\n",
    "cycles.txt": "A,B,C\n",
    "own/mine.py": "import pcycle_lab\n\n\ndef run(problem, search, **keys):\n"
    "    return pcycle_lab.Er()(problem, search)\n",
    "own/method/mine.yaml": "_target_: mine.run\ncover: false\npaths: shortest\nweights: [1, 2]\n",
    "own/method/deep.yaml": "_target_: mine.run\ninner: {_target_: inner.Part}\n"
    "more: [{_target_: listed.Part}]\ntable: weights.txt\nfolder: data\nscore: named.score\n",
    "own/inner.py": "import importlib\n\nimport helper\nimport yaml\n\n\nclass Part:\n"
    "    def load(self):\n        importlib.import_module('late')\n",
    "own/helper.py": "",
    "own/late.py": "",
    "own/listed.py": "",
    "own/named.py": "",
    "own/unrelated.py": "",
    "own/weights.txt": "1",
    "data/deep/a.txt": "1",
    "own/study.py": "def demands(graph, rng, count, **keys):\n    return {('A', 'B'): count}\n\n\n"
    "def detour(graph, demands, rng):\n    return {('A', 'C', 'B'): demands['A', 'B']}\n",
    "own/traffic/one.yaml": "_target_: study.demands\ncount: 3\n",
    "own/traffic/clash.yaml": "_target_: study.demands\ncount: 3\nscale: log\n",
    "own/routing/detour.yaml": "_target_: study.detour\n",
}
FILE = "network=file network.path=tri.csv"


@pytest.fixture
def planned(tmp_path, monkeypatch):
    """Plans a sweep in a folder that holds ``FILES``."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    for name, text in FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, newline="\n")
    invalidate_caches()
    configs = Configs(Path("own"))

    def plan(text):
        axes = parse_overrides(text.replace("FILE", FILE).split(), configs, sweep=True).axes
        planner = Planner(configs, print)
        runs = planner.plan([axes], Path("out")).runs
        planner.require_meaning(axes)
        return runs

    yield plan
    for name in ("mine", "inner", "helper", "study"):
        sys.modules.pop(name, None)


def test_released_runs_keep_their_ids(planned):
    assert {text: planned(text)[0].run_id for text in RELEASED_IDS} == RELEASED_IDS
    assert planned("method=mine")[0].depends["method mine"] == "ef7e1ea9c3c577c3"


@pytest.mark.long
@pytest.mark.parametrize(
    ("sweep", "column", "values"),
    [
        ("routing=free_capacity,hops", "routing", ["free_capacity", "hops"]),
        ("scheme=pcycle,ring", "scheme", ["pcycle", "ring"]),
        ("FILE cycles=all,grow,file cycles.path=cycles.txt", "cycles", ["all", "grow", "file"]),
        ("traffic.scale=1,1.0,2", "traffic.scale", [1, 2]),
        ("write_model=null,lp", "write_model", [None, "lp"]),
        ("network=random network.shape=geographic,even", "network.shape", ["geographic", "even"]),
        ("method=ts method.engine=pulp,colgen", "solver", ["cbc", None]),
        ("method=mine gap=0,0.1", "gap_target", [0, 0.1]),
        ("method=mine solver=cbc,highs", "solver", ["cbc", "highs"]),
        ("max_cycles=1e6,1000000,5e5", "max_cycles", [10**6, 500_000]),
    ],
)
def test_each_value_is_a_run_of_its_own_with_its_column(planned, sweep, column, values):
    assert [run.settings.get(column) for run in planned(sweep)] == values


def test_another_target_on_the_command_line_is_another_run(planned):
    ts, ae = planned("method=ts method._target_=pcycle_lab.Ts,pcycle_lab.Ae")
    assert ts.run_id == planned("method=ts")[0].run_id
    assert ae.settings["method._target_"] == "pcycle_lab.Ae"


def test_a_key_stays_out_of_runs_that_it_cannot_affect(planned):
    given, *routed = planned("FILE traffic=working,uniform traffic.path=d.csv routing=hops,km")
    assert "routing" not in given.settings and len(routed) == 2
    assert "max_cycles_s" not in planned("cycles=grow")[0].settings
    assert "max_cycles" not in planned("FILE cycles=file cycles.path=cycles.txt")[0].settings


@pytest.mark.long
@pytest.mark.parametrize(
    ("sweep", "same_load", "same_cycles"),
    [
        ("routing=hops,km", False, True),
        ("routing=hops,km cycles=grow", False, False),
        ("model.cost=unit,km cycles=grow", True, False),
        ("scheme=pcycle,ring cycles=grow", True, False),
        ("cycles=all,grow", True, False),
        ("traffic.scale=1,2", False, True),
        ("seed=0,1", False, True),
        ("wavelengths=32,64", False, True),
        ("fibres=1,2", False, True),
        ("model.conversion=full,none", False, True),
        ("model.mode=unidirectional,bidirectional traffic.symmetric=true", False, True),
        ("max_hops=4,5", True, False),
        ("max_length_km=4000,5000", True, False),
        ("max_cycles=10,20", True, False),
        ("network=net2 network.source=even seed=0,1", False, False),
        ("network=random network.seed=4 seed=0,1", False, True),
        ("method=er,ilp", True, True),
    ],
)
def test_runs_share_only_the_stages_that_are_equal(planned, sweep, same_load, same_cycles):
    one, other = planned(sweep)
    assert (one.task.stage_keys["load"] == other.task.stage_keys["load"]) == same_load
    assert (one.order[0] == other.order[0]) == same_cycles


@pytest.mark.long
@pytest.mark.parametrize(
    ("sweep", "edited", "matters"),
    [
        ("method=deep", "own/mine.py", True),
        ("method=deep", "own/inner.py", True),
        ("method=deep", "own/helper.py", True),
        ("method=deep", "own/late.py", True),
        ("method=deep", "own/listed.py", True),
        ("method=deep", "own/named.py", True),
        ("method=deep", "own/weights.txt", True),
        ("method=deep", "data/deep/a.txt", True),
        ("method=deep", "own/unrelated.py", False),
        ("FILE traffic=one", "own/study.py", True),
        ("routing=detour", "own/study.py", True),
    ],
)
def test_an_edit_to_what_own_code_rests_on_shows(planned, sweep, edited, matters):
    (before,) = planned(sweep)
    Path(edited).write_text(FILES[edited] + "\n# edited\n")
    (after,) = planned(sweep)
    assert (before.run_id, before.depends.keys()) == (after.run_id, after.depends.keys())
    assert (before.depends != after.depends) == matters
    assert (before.row()["own_code_digest"] != after.row()["own_code_digest"]) == matters


def test_a_data_file_that_goes_or_a_library_that_is_upgraded_shows(planned, monkeypatch):
    (before,) = planned("method=deep")
    assert f"PyYAML {metadata.version('PyYAML')}" in before.row()["own_libraries"]
    Path("own/weights.txt").unlink()
    (without,) = planned("method=deep")
    assert without.depends.keys() == before.depends.keys() and without.depends != before.depends
    real = metadata.version
    monkeypatch.setattr(own_code.metadata, "version", lambda n: "99" if n == "PyYAML" else real(n))
    assert planned("method=deep")[0].depends["library PyYAML"] == "99"


@pytest.mark.long
def test_own_keys_named_like_ours_stay_the_users(planned, cli):
    sweep = f"-m --config-dir own {FILE} method=mine,er traffic=one,clash routing=detour"
    done = cli("run", *sweep.split(), "hydra/launcher=basic")
    assert done.code == 0, done.err
    rows = read_runs("out").set_index(["method", "traffic"])
    assert rows.loc[("mine", "clash"), "method.paths"] == "shortest"
    assert rows.loc[("mine", "clash"), "traffic.scale"] == "log"
    assert set(rows["working_units"]) == {6}


def test_scale_and_symmetric_work_on_own_traffic(planned, cli):
    words = f"--config-dir own {FILE} traffic=one traffic.scale=1.5 traffic.symmetric=true"
    assert cli("run", *words.split()).code == 0
    assert read_runs("out")["working_units"].tolist() == [10]


def test_unused_demands_of_the_network_are_mentioned_once(cli):
    polska = ["network=topohub", "network.name=sndlib/polska", "max_hops=3"]
    assert cli("run", *polska).err.count("traffic=embedded") == 1
    assert "only traffic=embedded" not in cli("run", *polska, "traffic=embedded").err


def test_a_run_knows_each_of_its_input_files(planned):
    (run,) = planned("FILE cycles=file cycles.path=cycles.txt")
    assert run.files == {"network.path": "tri.csv", "cycles.path": "cycles.txt"}
