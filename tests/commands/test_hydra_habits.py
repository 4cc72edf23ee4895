from pathlib import Path

import pytest
import yaml

from pcycle_lab import read_runs
from tests.harness.conftest import computed  # noqa: F401

pytestmark = pytest.mark.usefixtures("computed")

GLOBAL = "# @package _global_\n"
FILES = {
    "experiment/short": GLOBAL + "defaults: [{override /traffic: centralized}]\nmax_hops: 4",
    "experiment/grid": GLOBAL + "hydra: {mode: MULTIRUN, sweeper: {params: {max_hops: '4,5'}}}",
    "experiment/other_code": GLOBAL + "max_hops: 4\nmethod: {_target_: pcycle_lab.methods.er.Er}",
    "experiment/as_value": GLOBAL + "routing: hops",
    "experiment/headless": "seed: 1",
    "mine": "defaults: [config, _self_]\nmax_hops: 4\nseed: 7",
    "bare": "seed: 7",
    "experiments/idle": "defaults: [/schema/experiment@_here_, _self_]\ntitle: Idle\n"
    "sweep: {max_hops: 4, method.count: 5}\npublished: {mine: 1}",
}


@pytest.fixture(autouse=True)
def configs(cli):
    for name, text in FILES.items():
        Path(f"own/{name}.yaml").parent.mkdir(parents=True, exist_ok=True)
        Path(f"own/{name}.yaml").write_text(text)


@pytest.mark.long
def test_a_preset_is_the_same_run_as_its_keys_and_yields_to_typed_ones(cli):
    assert cli("run", "-cd", "own", "+experiment=short").code == 0
    assert "already stored" in cli("run", "traffic=centralized", "max_hops=4").err
    cli("run", "-cd", "own", "+experiment=short", "max_hops=5")
    assert list(read_runs("out").max_hops) == [4, 5]


def test_a_preset_may_hold_a_sweep(cli):
    assert cli("run", "-cd", "own", "+experiment=grid").code == 0
    assert list(read_runs("out").max_hops) == [4, 5]


def test_other_code_that_a_preset_names_is_another_run(cli):
    cli("run", "max_hops=4")
    cli("run", "-cd", "own", "+experiment=other_code")
    assert read_runs("out").run_id.nunique() == 2


@pytest.mark.parametrize("words", [["+experiment=table1"], ["--config-name", "table1"]])
def test_run_takes_a_named_experiment(cli, words):
    assert cli("run", *words).code == 0
    assert list(read_runs("out").network) == ["fig1"]


def test_another_main_config(cli):
    assert cli("run", "--config-path", "own", "-cn", "mine.yaml").code == 0
    assert list(read_runs("out").seed) == [7]


def test_reproduce_prints_its_sweeps_and_runs_nothing(cli):
    printed = yaml.safe_load(cli("reproduce", "fig2", "seed=3", "--cfg", "job").out)
    assert {sweep["seed"] for sweep in printed["sweeps"]} == {3}
    assert "timing" in {sweep["role"] for sweep in printed["sweeps"]}
    assert not Path("results").exists()


@pytest.mark.parametrize(
    "words, remedy",
    [
        ("run --info", "pcycle-lab list"),
        ("run --cfg all", "--cfg job"),
        ("run -sc install=bash", "run --help"),
        ("method=er", "pcycle-lab run method=er"),
        ("run ~max_hops", "max_hops=null"),
        ("reproduce ~seed", "Leave it out"),
        ("run -cd own +experiment=as_value", "override /routing: hops"),
        ("run -cd own +experiment=headless", "@package _global_"),
        ("run -cd own +experiment=shrt", "Did you mean short?"),
        ("run -cd own -cn bare", "defaults: [config, _self_]"),
        ("reproduce fig2 sed=1 --cfg job", "Did you mean seed?"),
        ("run -cn mine", "--config-dir"),
    ],
)
def test_a_refusal_says_what_to_type(cli, capsys, words, remedy):
    try:
        done = cli(*words.split())
        code, err = done.code, done.err
    except SystemExit as ended:
        code, err = ended.code, capsys.readouterr().err
    assert code == 2 and remedy in err


def test_keys_that_an_experiment_ignores_get_a_note(cli, monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)
    err = cli("reproduce", "idle", "-cd", "own").err
    assert "ignores `published`" in err and "ignores `method.count`" in err
    assert "ignores" not in cli("reproduce", "table1").err
