"""``rerun`` makes the very run again, from a record or from a row alone."""

import json
import shlex
import shutil
from contextlib import chdir
from pathlib import Path

import pytest

from pcycle_lab import read_runs
from tests.harness.conftest import forget_own_modules  # noqa: F401
from tests.harness.store.test_upgrade import RELEASED

KITE = "from [1],to,km\nA,B,1\nB,C,2\nA,C,4\nC,D,8\nD,A,3\n"
NET = "data/my net, 'v2' (é).csv"
FILE = ["network=file", f"network.path={NET}", "network.end_columns=[from [1],to]"]
OWN = """
from pathlib import Path
from pcycle_lab import Er

def method(problem, search, **keys):
    assert keys["name"] == "${a}, b" and keys["year"] == "007" and keys["tag"] == "7"
    assert Path(keys["table"]).exists() and keys["skip"] is None
    assert repr(keys["sizes"]) == "[1, 2.0, 'a b']"
    return Er()(problem, search)

def traffic(graph, rng, count):
    return {("A", "C"): count}
"""


@pytest.fixture
def stored(cli, tmp_path):
    """Makes a run in project/out, and returns its id."""
    files = {
        NET: KITE,
        "data/cycles.txt": "A,B,C\nA,C,D\n",
        "data/demands.csv": "source,target,load[1]\nA,C,250\n",
        "rerun_own.py": OWN,
        "conf/method/mine.yaml": (
            "_target_: rerun_own.method\nname: x\nyear: '2025'\ntag: '7'\n"
            "table: data/cycles.txt\nskip: 1\nsizes: []\n"
        ),
        "conf/traffic/mine.yaml": "_target_: rerun_own.traffic\ncount: 1\n",
    }
    for name, text in files.items():
        (tmp_path / "project" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "project" / name).write_text(text, encoding="utf-8")

    def run(*words):
        with chdir("project"):
            cli("run", *words)
        return read_runs("project/out").run_id[0]

    return run


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


@pytest.mark.long
@pytest.mark.parametrize(
    "words",
    [
        "network=fig1 traffic=fig1 method=ts method.count=7 fibres=3 gap=1e-7 write_model=mps",
        "network=random network.nodes=6 seed=4 traffic=centralized model.mode=bidirectional",
        "network=topohub network.name=sndlib/polska routing=km traffic.symmetric=true max_hops=3",
        "FILE cycles=file cycles.path=data/cycles.txt max_length_km=14.5 traffic=file "
        "traffic.path=data/demands.csv traffic.volume_column=load[1] traffic.channel=100",
    ],
)
def test_the_printed_command_makes_the_same_run(cli, stored, words):
    run_id = stored(*(w for word in words.split() for w in (FILE if word == "FILE" else [word])))
    before = contents("project")
    done = cli("rerun", "project/out", run_id[:6])
    assert done.code == 0 and "The result is the same" in done.out
    assert contents("project") == before
    program, *arguments = shlex.split(done.out.splitlines()[0])
    cli(*arguments, "out=again")
    assert program == "pcycle-lab" and list(read_runs("again").run_id) == [run_id]


@pytest.mark.long
@pytest.mark.parametrize("rows_alone", [False, True])
def test_own_code_is_run_where_it_was_with_its_keys_as_they_were(cli, stored, rows_alone):
    keys = [
        r"method.name='\${a}, b'",
        "method.skip=null",
        "method.year='007'",
        "method.sizes=[1,2.0,'a b']",
    ]
    own = ["--config-dir", "conf", "method=mine", "traffic=mine", "traffic.count=4"]
    run_id = stored(*FILE, *own, *keys, "traffic.scale=2")
    if rows_alone:
        shutil.rmtree("project/out/store")
        with chdir("project"):
            assert "--config-dir" in cli("rerun", "out", run_id, FILE[1]).err
            done = cli("rerun", "out", run_id, FILE[1], "--config-dir", "conf")
    else:
        done = cli("rerun", "project/out", run_id)
        assert done.out.startswith("cd ")
    assert done.code == 0 and "changed" not in done.err


def test_inputs_are_found_after_either_folder_has_moved(cli, stored):
    run_id = stored(*FILE)
    shutil.move("project", "renamed")
    assert cli("rerun", "renamed/out", run_id).code == 0
    shutil.move("renamed/out", "archive")
    with chdir("renamed"):
        assert cli("rerun", "../archive", run_id).code == 0
    done = cli("rerun", "archive", run_id)
    assert done.code == 2 and "not found. Add network.path=FILE" in done.err
    assert cli("rerun", "archive", run_id, f"network.path=renamed/{NET}").code == 0


def test_an_input_that_has_changed_is_not_taken(cli, stored):
    run_id = stored(*FILE)
    Path("project", NET).write_text(KITE.replace("8", "9"))
    done = cli("rerun", "project/out", run_id)
    assert done.code == 2 and "is not as it was" in done.err


def test_a_config_that_lost_a_key_is_not_the_stored_run(cli, stored):
    run_id = stored(*FILE, "--config-dir", "conf", "traffic=mine")
    Path("project/conf/traffic/mine.yaml").write_text("_target_: rerun_own.traffic\n")
    done = cli("rerun", "project/out", run_id)
    assert done.code == 2 and "traffic.count was 1 and is now empty" in done.err


@pytest.mark.parametrize("place", ["runs.csv", "record", "design"])
def test_another_result_exits_with_1(cli, stored, place):
    run_id = stored("network=fig1", "traffic=fig1")
    if place == "runs.csv":
        rows = read_runs("project/out")
        rows.assign(cost=rows.cost + 1).to_csv("project/out/runs.csv", index=False)
    else:
        file = Path("project/out", "store" if place == "record" else "designs", f"{run_id}.json")
        content = json.loads(file.read_text())
        if place == "record":
            content["row"]["cost"] += 1
            for newer in (
                "checksum",
                "texts",
                "search",
                "note",
                "incomplete",
            ):  # As a release without them wrote it.
                del content[newer]
        else:
            content["cycles"][0]["nodes"].reverse()
        file.write_text(json.dumps(content))
    done = cli("rerun", "project/out", run_id)
    assert done.code == 1 and ("design is another" if place == "design" else "cost was") in done.out


@pytest.mark.long
@pytest.mark.parametrize("rows_alone", [False, True])
def test_the_first_releases_rows_are_repeated(cli, tmp_path, rows_alone):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    if rows_alone:
        shutil.rmtree("out/store"), shutil.rmtree("out/designs")
    run_ids = read_runs("out").query("method != 'ilp'").run_id
    assert len(run_ids)
    for run_id in run_ids:
        done = cli("rerun", "out", run_id, "--config-dir", "mine")
        assert done.code == 0 and "version 0.1.0" in done.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("nowhere 60", "holds no runs.csv"),
        (". 60", "Name one of these: out"),
        ("out 6036747d61fd4448", "Did you mean 6036747d61fd4449?"),
        ("out ''", "Several runs"),
        ("out 60 seed=1", "changes no setting"),
    ],
)
def test_a_mistake_is_explained(cli, tmp_path, words, message):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    done = cli("rerun", *shlex.split(words))
    assert done.code == 2 and message in done.err
