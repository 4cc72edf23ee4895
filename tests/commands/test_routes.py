"""The lightpaths of a design in its file, in ``verify`` and in ``export``, also of older files."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from pcycle_lab import Model, load_design, save_design, solve, verify
from pcycle_lab.model.design import units_along

STORED = Path(__file__).parents[1] / "files/stored"


def edited(file, **fields):
    content = json.loads(Path(file).read_text("utf-8")) | fields
    Path(file).write_text(json.dumps({k: v for k, v in content.items() if v is not None}))


@pytest.mark.parametrize("mode", ["unidirectional", "bidirectional"])
@pytest.mark.parametrize(
    "keys",
    [
        {"scheme": "span"},
        {"method": "joint", "gap": 0.2},
        {"scheme": "ring", "conversion": "none", "routing": "hops"},
        {"conversion": "none", "wavelengths": 4},
    ],
)
def test_every_design_lists_its_lightpaths_both_ways(tmp_path, keys, mode):
    keys = dict(keys)
    model = Model(mode, conversion=keys.pop("conversion", "full"))
    design = solve("fig1", "uniform", lightpaths=2, model=model, **keys).design
    listed = [(entry.route, entry.units) for entry in design.lightpaths]
    ends = units_along(((route[0], route[-1]), units) for route, units in listed)
    assert len(ends) == 30 and set(ends.values()) == {2}
    assert units_along(listed) == design.working_by_arc()
    assert {entry.wavelength is None for entry in design.lightpaths} == {model.conversion == "full"}
    save_design(design, tmp_path / "design.json")
    assert load_design(tmp_path / "design.json").lightpaths == design.lightpaths


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"units": 2}, "1→2 has 1 working units on wavelength 0, but 2 routed"),
        ({"wavelength": 1}, "1→2 has 1 working units on wavelength 0, but 0 routed"),
        ({"route": ["1", "6"]}, "the route 1→6 uses 1–6, which is no span"),
        ({"backup": ["1", "4", "5", "2"]}, "its lightpaths can have no backup"),
    ],
)
def test_routes_that_are_wrong_are_a_fault(tmp_path, change, fault):
    file = tmp_path / "design.json"
    save_design(solve("fig1", {("1", "2"): 1}, model=Model(conversion="none")).design, file)
    right = {"route": ["1", "2"], "units": 1, "wavelength": 0}
    assert json.loads(file.read_text())["lightpaths"] == [right]
    edited(file, lightpaths=[right | change])
    assert fault in " ".join(verify(load_design(file)).faults)


def test_verify_prints_the_rows_figures_and_the_five_worst_routes(cli):
    cli("run", "metric=availability", "metric.repair_h=6")
    (file,), (row,) = Path("out/designs").iterdir(), pd.read_csv("out/runs.csv").itertuples()
    summary, _, routes = cli("verify", file).out.partition("Worst routes:\n")
    assert f"mean {row.unavailability:.3e}, worst route {row.worst_unavailability:.3e}" in summary
    figures = [float(line.split()[1]) for line in routes.splitlines()]
    assert len(figures) == 5 and figures == sorted(figures, reverse=True)
    assert figures[0] == pytest.approx(row.worst_unavailability, rel=1e-3)
    assert "repairs of 24 h" in cli("verify", file, "--repair-h", "24").out
    assert cli("verify", file, "--repair-h", "-1").code == 2


def test_a_stored_run_without_routes_is_routed_again(cli):
    cli("run", "seed=3", "traffic=centralized", "model.conversion=none", "max_hops=5")
    (file,) = Path("out/designs").iterdir()
    with_routes = cli("verify", file).out.splitlines()
    cli("export", file, "--out", "first")
    edited(file, lightpaths=None)
    again = cli("verify", file).out
    assert "routed again" in again and set(with_routes) < set(again.splitlines())
    cli("export", file, "--out", "second")
    assert Path("second/lightpaths.csv").read_bytes() == Path("first/lightpaths.csv").read_bytes()

    shutil.copy(file, "alone.json")
    alone = cli("verify", "alone.json")
    assert alone.code == 0 and "no availability, because the design lists no routes" in alone.out
    assert "no sheet lightpaths" in cli("export", "alone.json", "--out", "third").err
    assert not Path("third/lightpaths.csv").exists()

    working = json.loads(file.read_text())["working"]
    edited(file, working=working[1:], working_units=None)
    assert "again gives other working units" in cli("verify", file).out


@pytest.mark.parametrize("file", sorted(STORED.glob("[12]/designs/*.json")), ids=lambda f: f.stem)
def test_a_released_design_gets_its_routes_or_the_reason_why_not(cli, file):
    done = cli("export", file, "--out", "tables")
    has_sheet = Path("tables/lightpaths.csv").exists()
    assert done.code == 0 and has_sheet != ("lists no routes." in done.err)
    assert "other working units" not in done.err
