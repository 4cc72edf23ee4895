from pathlib import Path

from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.parts.schemes import SCHEMES


def test_every_choice_is_listed_under_its_key(cli):
    Path("mine/method").mkdir(parents=True)
    Path("mine/method/own.yaml").write_text("# My idea.\n_target_: own.method\n")
    done = cli("list", "--config-dir", "mine")
    names = {}
    for section in done.out.split("\n\n"):
        title, *lines = section.splitlines()
        names[title.partition(" (")[0]] = {line.split()[0] for line in lines}
    assert done.code == 0 and "My idea." in done.out and "11 nodes" in done.out
    assert names["Methods"] == {*PARTS["method"], "own"} and names["Schemes"] == {*SCHEMES}
    assert {"cost239", "file"} <= names["Networks"] and "gravity" in names["Traffic patterns"]
    assert "km" in names["Routings"] and {"cbc", "highs"} <= names["Installed solvers"]
    assert "fig2" in names["Experiments"] and "benchmark" not in names["Experiments"]
