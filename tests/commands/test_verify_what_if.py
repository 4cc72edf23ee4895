"""verify with other demands or cycles, and for every scheme."""

import csv
import json
from pathlib import Path

import pytest

from pcycle_lab import load_design

NETWORK = "source,target,km\nA,B,10\nB,C,10\nC,D,10\nD,A,10\nA,C,30\nD,E,5\n"
DEMANDS = "source,target,demand\nA,B,30\nB,D,20\nA,C,40\nC,A,10\nE,B,10\n"


def designed(cli, *settings):
    Path("net.csv").write_text(NETWORK)
    Path("demands.csv").write_text(DEMANDS)
    files = ["network=file", "network.path=net.csv", "traffic=file", "traffic.path=demands.csv"]
    done = cli("run", *files, "traffic.channel=10", "seed=3", "hydra.launcher.n_jobs=1", *settings)
    assert done.code == 0, done.err
    return next(Path("out/designs").glob("*.json"))


@pytest.mark.parametrize(
    "settings",
    [
        "routing=km",
        "wavelengths=3 traffic.scale=0.5 traffic.symmetric=true",
        "model.mode=bidirectional model.conversion=none wavelengths=4",
        "method=joint",
        "method=joint model.mode=bidirectional",
        "scheme=ring model.mode=bidirectional",
        "scheme=span",
        "scheme=shared failures=nodes",
    ],
)
def test_a_designs_own_demands_verify_and_grown_ones_do_not(cli, settings):
    design = designed(cli, *settings.split())
    assert cli("verify", design).code == 0
    own = cli("verify", design, "--demands", "demands.csv")
    assert own.code == 0 and "OK" in own.out, own.err
    grown = cli("verify", design, "--demands", "demands.csv", "--scale", "3")
    assert grown.code == 1 and "Short of protection" in grown.out


def test_the_shortfall_of_each_arc_is_given_with_the_settings_used(cli):
    design = designed(cli, "routing=km")
    stored = json.loads(design.read_text())
    stored |= {"cycles": [{"nodes": ["A", "D", "C", "B"], "copies": 2}], "spare_units": 8}
    design.write_text(json.dumps(stored))
    Path("more.csv").write_text("from,to,units\nA,B,50\nD,E,90\n")
    done = cli("verify", design, "--demands", "more.csv", "--wavelengths", "16")
    assert "routing=km (the run's row), seed=3 (the run's row), wavelengths=16 (flag)" in done.out
    assert "3 units on 1 span.\n  A→B: 3 short, 2 of 5 restored\n" in done.out
    alone = Path("elsewhere/apart/alone.json")
    alone.parent.mkdir(parents=True)
    alone.write_text(design.read_text())
    done = cli("verify", alone, "--demands", "more.csv")
    assert "routing=free_capacity (default), seed=0 (default)" in done.out


def test_a_path_scheme_names_the_pair_that_has_too_few_lightpaths(cli):
    design = designed(cli, "scheme=dedicated", "routing=hops")
    Path("more.csv").write_text("from,to,units\nA,B,50\n")
    done = cli("verify", design, "--demands", "more.csv")
    assert done.code == 1 and "A→B needs 5 lightpaths, but the design has 3" in done.err
    assert "A→B: 2 short" in done.out
    assert (
        "A→B: 3 of 3 units restored\n  3 units by A→C→B"
        in cli("verify", design, "--cut", "A", "B").out
    )
    assert "Failing the node C" in cli("verify", design, "--node", "C").out


def test_ones_own_routing_comes_from_its_config(cli):
    Path("mine/routing").mkdir(parents=True)
    Path("mine/routing/detour.yaml").write_text("_target_: detour_routing.route\npick: 0\n")
    Path("mine/detour_routing.py").write_text(
        "import networkx as nx\n"
        "def route(graph, demands, rng, pick):\n"
        "    return {tuple(sorted(nx.all_simple_paths(graph, *p))[pick]): n"
        " for p, n in demands.items()}\n"
    )
    design = designed(cli, "routing=detour", "routing.pick=-1", "--config-dir", "mine")
    unknown = cli("verify", design, "--demands", "demands.csv")
    assert unknown.code == 2 and "--config-dir" in unknown.err
    done = cli("verify", design, "--demands", "demands.csv", "--config-dir", "mine")
    assert done.code == 0 and f"of {load_design(design).working_units} working" in done.out


@pytest.mark.parametrize("settings", ["max_hops=4", "model.mode=bidirectional", "scheme=ring"])
def test_a_line_of_cycles_is_one_copy(cli, settings):
    design = designed(cli, "method=ilp", settings)
    lines = [cycle.nodes for cycle in load_design(design).cycles for _ in range(cycle.copies)]
    for listed, code in ((lines, 0), (lines[1:], 1)):
        with Path("cycles.csv").open("w", newline="") as file:
            csv.writer(file).writerows(listed)
        done = cli("verify", design, "--cycles", "cycles.csv")
        assert done.code == code and ("Short of protection" in done.out) == bool(code)


def test_a_node_that_the_design_was_not_made_to_lose_is_no_fault(cli):
    done = cli("verify", designed(cli), "--node", "C")
    assert done.code == 0 and "not made for node failures" in done.out


def test_a_cycle_protects_only_against_its_direction(cli):
    design = designed(cli)
    Path("one.csv").write_text("source,target,demand\nA,B,10\n")
    for line, code in (("A,C,B", 0), ("A,B,C", 1)):
        Path("cycles.csv").write_text(line)
        assert cli("verify", design, "--cycles", "cycles.csv", "--demands", "one.csv").code == code


def test_what_cannot_be_answered_is_refused(cli):
    design = designed(cli, "model.conversion=none")
    Path("cycles.csv").write_text("A,B,C")
    assert "which wavelength" in cli("verify", design, "--cycles", "cycles.csv").err
    assert "only with --demands" in cli("verify", design, "--seed", "1").err
    assert cli("verify", design, "--demands", "demands.csv", "--fibres", "many").code == 2
