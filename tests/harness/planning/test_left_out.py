from pathlib import Path

import pytest

from pcycle_lab import read_runs

pytestmark = pytest.mark.usefixtures("computed")


def sweep(cli, words):
    return cli("run", "-m", *words.split())


def test_networks_without_lengths_are_left_out_with_the_remedy(cli):
    done = sweep(cli, "network=cost239,net2,net3,net4 max_length_km=3000,3500")
    assert done.code == 0 and list(read_runs("out").network) == ["cost239"] * 2
    for text in (done.err, done.out):
        assert "Left out 6 of 8 runs" in text and "network.source=even" in text
    assert "not the Net3 of Table II" in done.err


@pytest.mark.long
@pytest.mark.parametrize(
    "words",
    [
        "scheme=pcycle,span method=er max_hops=4",
        "network=cost239,nsfnet traffic=centralized traffic.hub=Paris max_hops=4",
        "network=fig1,nsfnet traffic=fig1",
        "network=fig1 model.mode=unidirectional,bidirectional traffic.symmetric=false",
        "network=fig1 fibres=1,2 protection_fibres=1",
        "network=random network.nodes=4,6 network.spans=8",
        "network=fig1,cost239 traffic=file traffic.path=demands.csv",
        "network=fig1 method=ae method.score_per=cost,km",
        "network=fig1 failures=spans,nodes solver=cbc,highs method=ilp",
    ],
)
def test_each_kind_of_clash_leaves_out_half(cli, words):
    Path("demands.csv").write_text("source,target,lightpaths\n1,3,2\n")
    done = sweep(cli, words)
    made = len(read_runs("out"))
    assert done.code == 0 and f"Left out {made} of {2 * made} runs" in done.err


@pytest.mark.parametrize(
    "words, cause",
    [
        ("network=net2,net3 max_length_km=4000", "network.source=even"),
        ("traffic=centralized traffic.hub=Paris,Pariss", "Did you mean Paris?"),
        ("network=cost239,net2 max_length_km=4000,-1", "max_length_km"),
        ("traffic=distributed,file traffic.path=absent.csv", "absent.csv"),
        ("network=fig1 traffic=file traffic.path=demands.csv traffic.channel=1,-1", "channel"),
        ("network=cost239,nett2", "Did you mean"),
        ("scheme=fipp method.weighted=true", "scheme=pcycle or ring"),
    ],
)
def test_a_value_that_is_wrong_by_itself_refuses_the_sweep(cli, words, cause):
    Path("demands.csv").write_text("source,target,lightpaths\n1,3,2\n")
    done = sweep(cli, words)
    assert done.code == 2 and cause in done.err and not Path("out").exists()


def test_a_key_of_some_schemes_applies_only_there(cli):
    assert sweep(cli, "network=fig1 scheme=pcycle,fipp method.weighted=false,true").code == 0
    rows = read_runs("out")
    assert list(rows.scheme) == ["pcycle", "pcycle", "fipp"]
    assert rows["method.weighted"].isna().tolist() == [False, False, True]


def test_own_code_that_extends_our_config_need_not_know_newer_keys(cli):
    Path("own/method").mkdir(parents=True)
    Path("own/method/old.yaml").write_text("defaults: [er, _self_]\n_target_: older.make")
    code = "from pcycle_lab import Er\ndef make(disjoint):\n    return Er(disjoint)\n"
    Path("own/older.py").write_text(code)
    assert cli("run", "network=fig1", "method=old", "-cd", "own").code == 0
    assert cli("run", "network=fig1", "method=old", "method.weighted=true", "-cd", "own").code == 2
