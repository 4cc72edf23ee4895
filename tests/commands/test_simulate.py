import json
from pathlib import Path

import pytest

from pcycle_lab import read_runs, simulate, sweep
from tests.harness.conftest import computed, forget_own_modules  # noqa: F401

SMALL = ("simulate", "network=nsfnet22", "requests=4000", "warmup=500")
pytestmark = pytest.mark.usefixtures("computed")


def rows():
    return read_runs("simulations")


def own_policy(body, config=""):
    Path("mine/policy").mkdir(parents=True)
    Path("mine/policy/own.yaml").write_text(f"_target_: my_policy.choose\n{config}")
    Path("mine/my_policy.py").write_text(body)
    return "--config-dir", "mine", "policy=own"


def test_a_row_has_what_python_gives_and_can_be_repeated(cli):
    words = "scheme=shared", "spectrum=slots", "spectrum.slots=70", "precision=0.5"
    assert cli(*SMALL, *words, "spectrum.modulations=[[900,50],[null,25]]").code == 0
    (row,) = rows().to_dict("records")
    keys = {"spectrum.slots": 70, "spectrum.modulations": [[900, 50], [None, 25]]}
    keys |= {"scheme": "shared", "spectrum": "slots", "precision": 0.5}
    result = vars(simulate("nsfnet22", requests=4000, warmup=500, **keys))
    names = result.keys() - {"state", "routing_s", "simulate_s"}
    assert {name: row[name] for name in names} == {name: result[name] for name in names}
    assert row["model.conversion"] == "none" and row["blocked"] > 0
    again = cli("rerun", "simulations", row["run_id"])
    assert again.code == 0 and "warmup=500" in again.out


def test_a_sweep_merges_what_cannot_differ_and_leaves_out_clashes(cli):
    words = "spectrum=wavelengths,slots", "wavelengths=4,8", "model.conversion=full,none"
    done = cli(*SMALL, "-m", *words)
    assert done.code == 0
    assert "does not work with spectrum=slots" in done.out and "runs are rough" in done.err
    assert len(rows()) == 5 and rows()["wavelengths"].isna().sum() == 1
    again = cli(*SMALL, "-m", "spectrum=slots", "traffic.scale=1,2").err
    assert "1 of 1 runs are already stored" in again and "scale changes nothing here" in again


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["spectrum=slots", "wavelengths=8"], "belongs to spectrum=wavelengths"),
        (["envelope=auto"], "belongs to scheme=pcycle"),
        (["spectrum.guard=0"], "belongs to spectrum=slots"),
        (["method=er"], "no setting 'method'"),
        (["policy.paths=1000"], "at most 100"),
    ],
)
def test_a_key_without_a_meaning_is_refused(cli, words, message):
    done = cli(*SMALL, *words)
    assert done.code == 2 and message in done.err and not Path("simulations").exists()


def test_a_folder_holds_one_kind(cli):
    assert cli(*SMALL, "out=x").code == 0
    assert "holds simulations" in cli("run", "out=x").err


def test_the_state_is_saved_on_request_and_verified(cli):
    words = *SMALL, "scheme=dedicated", "spectrum=slots"
    cli(*words)
    assert not Path("simulations/states").exists()
    assert "State: " in cli(*words, "save_state=true").err and len(rows()) == 1
    (file,) = Path("simulations/states").iterdir()
    assert "OK: cutting each of 22 spans" in cli("verify", file).out
    assert "is for a design" in cli("verify", file, "--cut", "1", "2").err
    assert "not a design" in cli("draw", file, "--out", "x.png").err
    fields = json.loads(file.read_text())
    fields["lightpaths"][0]["backup"] = None
    Path("bad.json").write_text(json.dumps(fields))
    bad = cli("verify", "bad.json")
    assert bad.code == 1 and "has no backup" in bad.err
    Path("new.json").write_text(json.dumps(fields | {"version": 2}))
    assert "Upgrade" in cli("verify", "new.json").err


def test_a_files_volumes_weight_the_pairs_unrounded(cli):
    Path("n.csv").write_text("source,target\nA,B\nC,D\n")
    Path("t.csv").write_text("source,target,volume\nA,B,0.3\nA,C,0.1\n")
    files = "network=file", "network.path=n.csv", "traffic=file", "traffic.path=t.csv"
    done = cli("simulate", *files, "load_erlang=1")
    assert "such as A→C" in done.err and rows()["blocking"][0] == pytest.approx(0.25, abs=0.01)


def test_an_edited_envelope_file_supersedes_its_rows(cli):
    for seed in (0, 1):
        cli("run", "network=nsfnet22", "traffic.max_lightpaths=2", f"seed={seed}", f"out=d{seed}")
        Path("d.json").write_bytes(next(Path(f"d{seed}/designs").iterdir()).read_bytes())
        assert cli(*SMALL, "scheme=pcycle", "envelope=file", "envelope.path=d.json").code == 0
    assert len(rows()) == 1 and cli("rerun", "simulations", rows()["run_id"][0]).code == 0


def test_an_own_policy_takes_its_keys_and_ours(cli):
    body = (
        "def choose(request, options, rng, place):\n"
        "    assert len(options) <= 2\n"
        "    return options[place], options[place].starts[0]\n"
    )
    own = own_policy(body, "place: 0\npaths: 2\n")
    assert (
        cli(*SMALL, "-m", *own[:2], "policy=own,first_fit", "wavelengths=4", "policy.paths=2").code
        == 0
    )
    assert rows()["blocked"].nunique() == 1 and list(rows()["policy.paths"]) == [2, 2]
    assert cli(*SMALL, *own, "policy.place=-1", "policy.order=hops").code == 0
    run_id = rows().query("`policy.order` == 'hops'")["run_id"].item()
    assert cli("rerun", "simulations", run_id).code == 0


@pytest.mark.parametrize(
    ("statement", "code", "message"),
    [
        ("return options[0], 7", 1, "policy choose chose first=7"),
        ("return 1 / 0", 1, "ZeroDivisionError"),
        ("raise KeyboardInterrupt", 130, "Interrupted"),
    ],
)
def test_a_policy_that_fails_gives_an_error_row_and_ctrl_c_none(cli, statement, code, message):
    done = cli(*SMALL, *own_policy(f"def choose(request, options, rng):\n    {statement}\n"))
    assert done.code == code and message in done.err
    assert list(rows()["status"]) == ["error"] * (code == 1)


def test_sweep_takes_simulations_and_functions():
    def last(request, options, rng, place=-1):
        return options[place], options[place].starts[-1]

    table = [[None, 25]]
    keys = {"spectrum.modulations": table, "policy.paths": [1, 2], "requests": 200, "warmup": 0}
    runs = sweep(command="simulate", policy=["first_fit", last], spectrum="slots", **keys)
    assert list(runs["status"]) == ["simulated"] * 4 and set(runs["policy"]) == {
        "first_fit",
        "last",
    }
    assert set(runs["spectrum.modulations"]) == {"[[null, 25]]"}


def test_each_seed_has_its_own_random_network(cli):
    cli(*SMALL[:1], "-m", "network=random", "network.nodes=6", "seed=0,1", "save_state=true")
    states = [json.loads(file.read_text()) for file in Path("simulations/states").iterdir()]
    assert states[0]["spans"] != states[1]["spans"]
