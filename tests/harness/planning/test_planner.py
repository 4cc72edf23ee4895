from pathlib import Path

import pytest

from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import parse_overrides
from pcycle_lab.harness.planning.planner import Planner
from pcycle_lab.model.options import Options

CONFIGS = Configs()


def planned(text):
    axes = parse_overrides(text.split(), CONFIGS, sweep=True).axes
    planner = Planner(CONFIGS, print)
    runs = planner.plan([axes], Path("out")).runs
    planner.require_meaning(axes)
    return runs


def column(runs, *names):
    return [tuple(run.settings.get(name) for name in names) for run in runs]


def test_the_config_and_the_api_have_the_same_defaults():
    assert planned("")[0].task.task.options == Options()


def test_a_key_applies_where_it_has_a_meaning():
    runs = planned("method=er,ts method.count=100,500")
    assert column(runs, "method", "method.count") == [("er", None), ("ts", 100), ("ts", 500)]
    runs = planned("traffic=distributed,centralized traffic.hub=Paris")
    assert column(runs, "traffic.hub") == [(None,), ("Paris",)]
    runs = planned("method=er,ilp solver=cbc,highs time_limit_s=1,2")
    assert len(runs) == 5 and column(runs, "solver", "time_limit_s")[0] == (None, None)


def test_runs_that_come_out_the_same_are_made_once():
    assert len(planned("max_length_km=4000,4000.0,4e3 traffic.symmetric=null,false")) == 1
    assert planned("seed=0 wavelengths=64")[0].run_id == planned("")[0].run_id


def test_hydras_sweep_grammar_works():
    assert column(planned("+seed=range(0,6,2)"), "seed") == [(0,), (2,), (4,)]
    assert column(planned("max_hops=5,null"), "max_hops") == [(5,), (None,)]
    assert len(planned("network=glob(net*)")) == 3


def test_an_interpolation_follows_the_sweep():
    runs = planned("seed=4,5 max_hops=${seed}")
    assert column(runs, "seed", "max_hops") == [(4, 4), (5, 5)]


def test_symmetry_follows_the_mode():
    runs = planned("model.mode=unidirectional,bidirectional")
    assert column(runs, "traffic.symmetric") == [(False,), (True,)]


@pytest.mark.parametrize(
    ("typed", "sweep", "values"),
    [
        ("007", False, ("007",)),
        ("${x}", False, ("${x}",)),
        ("Washington, DC", False, ("Washington, DC",)),
        ("'Washington, DC',Zürich (1)", True, ("Washington, DC", "Zürich (1)")),
        ('"null",null', True, ("null", None)),
        (r"a\[1\]", False, ("a[1]",)),
        ("L'Aquila", True, ("L'Aquila",)),
    ],
)
def test_names_stay_as_typed(typed, sweep, values):
    axes = parse_overrides([f"traffic.hub={typed}"], CONFIGS, sweep=sweep).axes
    assert axes == {"traffic.hub": values}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("+sed=1", "no setting 'sed'. Did you mean seed?"),
        ("++method.cuont=1 method=ts", "Did you mean method.count"),
        ("hub=Paris", "Did you mean traffic.hub?"),
        ("model=km", "model.cost"),
        ("method.count=100", "belongs to method=ae or ts"),
        ("solver=highs", "solver has no meaning"),
        ("method=ilpp", "Did you mean ilp?"),
        ("network=mine.csv", "network=file network.path=mine.csv"),
        ("network=file", "needs network.path"),
        ("network=file network.path=absent.csv", "absent.csv"),
        ("network=topohub network.name=sndlib/germany5", "sndlib/germany50"),
        ("network=random network.nodes=5 network.spans=4", "5 to 10 spans"),
        ("network=nsfnet max_length_km=4000", "needs span lengths"),
        ("max_length_km=-5", "above 0"),
        ("max_length_km=far", "must be a number or null, not 'far'"),
        ("max_hops=4.5", "whole number"),
        ("seed=null", "whole number, not null"),
        ("seed=", "has no value"),
        ("seed", "Expected KEY=VALUE"),
        ("seed=1 seed=2", "given twice"),
        ("seed=1,2", "Add -m"),
        ("-m seed=range(0)", "gives no value"),
        ("-m seed=interval(0,1)", "Cannot read"),
        ("fibres=many", "auto or a whole number"),
        ("model.mode=both", "unidirectional or bidirectional"),
        ("method=ts method.count=0", "method.count must be"),
        ("traffic=centralized traffic.hub=Pariss", "Did you mean Paris?"),
        ("traffic=embedded", "comes with none"),
        ("traffic=fig1", "needs network=fig1"),
        ("model.mode=bidirectional traffic.symmetric=false", "does not work with"),
        ("-m method=joint model.conversion=none seed=1,2", "does not work with"),
        ("-m seed=range(50) max_hops=5,-1", "max_hops must be"),
        ("-m hydra.sweep.dir=x", "out=FOLDER"),
        ("-m hydra/launcher=slrum", "Did you mean slurm?"),
        ("-m hydra.launcher.n_job=1", "n_job"),
    ],
)
def test_a_mistake_gets_one_message_before_any_run(cli, tmp_path, arguments, message):
    done = cli("run", *arguments.split())
    assert done.code == 2 and message in done.err and len(done.err.splitlines()) == 1
    assert not list(tmp_path.iterdir())
