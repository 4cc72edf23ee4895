"""verify, draw and inspect."""

import json
from pathlib import Path

import pytest

from pcycle_lab import Model, load_design, save_design, solve
from tests.graphs import graph

TRIANGLE = {
    "format": "pcycle-lab/design",
    "version": 1,
    "mode": "unidirectional",
    "spans": [{"source": a, "target": b, "length_km": 120.0} for a, b in ("AB", "BC", "CA")],
    "working": [{"source": "A", "target": "B", "units": 3}],
    "cycles": [{"nodes": ["A", "C", "B"], "copies": 3}],
    "unprotected": [],
    "limits": {"max_length_km": None, "max_hops": 6, "arc_capacity": None},
    "working_units": 3,
    "spare_units": 9,
}


def saved(**changes):
    Path("design.json").write_text(json.dumps(TRIANGLE | changes))
    return "design.json"


def test_verify_reports_restoration_and_failure_metrics(cli):
    done = cli("verify", saved())
    assert done.code == 0 and "restores 3 of 3" in done.out
    assert "mean 2.00 hops" in done.out and "mean 240 km" in done.out and "0.00%" in done.out


def test_a_whole_number_may_be_written_with_a_point(cli):
    assert cli("verify", saved(cycles=[{"nodes": ["A", "C", "B"], "copies": 3.0}])).code == 0


def test_verify_shows_one_cut(cli):
    out = cli("verify", saved(), "--cut", "B", "A").out
    assert "3 units on the cycle A→C→B→A" in out and "by A→C→B (2 hops, 240 km)" in out
    assert cli("verify", saved(), "--cut", "A", "Z").code == 2


@pytest.mark.parametrize(
    ("changes", "code", "message"),
    [
        ({"cycles": [{"nodes": ["A", "B", "C"], "copies": 3}]}, 1, "restores 0 of 3"),
        ({"spare_units": 8}, 1, "spare_units says 8"),
        ({"version": 99}, 2, "Upgrade"),
        ({"format": "other"}, 2, "not a design file"),
        ({"working": [{"source": "A", "target": "B", "units": "3"}]}, 2, "whole number"),
        ({"cycles": None}, 2, '"cycles" must be a list'),
    ],
)
def test_a_fault_is_exit_1_and_a_bad_file_exit_2(cli, changes, code, message):
    done = cli("verify", saved(**changes))
    assert done.code == code and message in done.err


def test_a_design_survives_its_file(tmp_path):
    design = solve("cost239", max_hops=5, model=Model("bidirectional", conversion="none")).design
    save_design(design, tmp_path / "design.json")
    loaded = load_design(tmp_path / "design.json")
    assert (loaded.cycles, loaded.working) == (design.cycles, design.working)
    assert loaded.network == design.network and loaded.network.positions["Paris"]


def test_draw_writes_a_picture_of_a_sound_design_only(cli):
    assert cli("draw", saved(), "--out", "picture.png").code == 0
    assert Path("picture.png").read_bytes().startswith(b"\x89PNG")
    assert cli("draw", saved(cycles=[])).code == 2


def test_inspect_counts(cli):
    Path("net.csv").write_text("source,target\nA,B\nB,C\nA,C\nC,D\nX,Y\n")
    facts = json.loads(cli("inspect", "net.csv", "--json").out)
    counts = [facts[key] for key in ("nodes", "spans", "bridges", "components", "demands")]
    assert counts == [6, 5, 2, 2, 0] and "C–D, X–Y" in cli("inspect", "net.csv").out


def test_two_cuts_are_played_together_and_a_picture_takes_only_one(cli):
    save_design(solve(graph("AB BC CD AD"), working={"AB": 1, "CD": 1}).design, "ring.json")
    cuts = ("--cut", "A", "B", "--cut", "C", "D")
    said = cli("verify", "ring.json", *cuts).out
    assert "A→B: 0 of 1 units restored" in said and "C→D: 0 of 1 units restored" in said
    with pytest.raises(SystemExit, match="2"):
        cli("draw", "ring.json", *cuts)


def test_a_design_whose_totals_are_wrong_is_not_drawn(cli):
    save_design(solve("fig1").design, "design.json")
    fields = json.loads(Path("design.json").read_text()) | {"spare_units": 5}
    Path("design.json").write_text(json.dumps(fields))
    done = cli("draw", "design.json")
    assert done.code == 2 and "spare_units says 5" in done.err
