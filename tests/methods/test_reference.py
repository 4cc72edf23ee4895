"""The outside cases in ../shared, through the command line."""

import csv
import json

import pytest

from pcycle_lab import load_design, read_runs


def only_row():
    (row,) = read_runs("out").to_dict("records")
    return row, load_design(f"out/designs/{row['run_id']}.json")


@pytest.mark.parametrize("number", range(10))
@pytest.mark.parametrize("method", ["colgen", pytest.param("ilp", marks=pytest.mark.slow)])
def test_the_proved_optimum_is_reached(cli, shared, outside_check, method, number):
    folder = shared / "reference"
    case = json.loads((folder / "cases.json").read_text())[number]
    done = cli(
        "run",
        *("network=file", f"network.path={folder / case['network']}"),
        *("traffic=working", f"traffic.path={folder / case['working']}"),
        *(f"{key}={value}" for key, value in case["overrides"].items()),
        *(f"method={method}", "time_limit_s=600"),
    )
    row, design = only_row()
    assert (done.code, row["status"], row["cost"]) == (0, "optimal", case["optimum"])
    assert (row["candidates"], row["working_units"]) == (case["candidates"], case["working_units"])
    assert outside_check(design) == []


@pytest.mark.long
def test_every_sample_network_gives_a_verified_design(cli, shared, outside_check):
    with (shared / "samples" / "expected.tsv").open() as file:
        samples = list(csv.DictReader(file, delimiter="\t"))
    designed = 0
    for sample in samples:
        path = shared / "samples" / sample["file"]
        facts = json.loads(cli("inspect", path, "--json").out)
        if not facts["spans"]:
            continue
        assert facts["spans"] == int(sample["spans"])
        run = ["run", "network=file", f"network.path={path}", f"out={designed}"]
        if cli(*run).code:  # It has too many cycles.
            run = [
                *run[:-1],
                f"out={designed}-limited",
                "max_hops=20" if "CORONET" in path.name else "max_hops=8",
            ]
            assert cli(*run).code == 0, path.name
        out = run[3].removeprefix("out=")
        (run_id,) = read_runs(out)["run_id"]
        assert outside_check(load_design(f"{out}/designs/{run_id}.json")) == []
        designed += 1
    assert designed == 16
