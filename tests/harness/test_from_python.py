"""``pcycle_lab.sweep``, with functions that were defined as a notebook defines them."""

import io
import sys
import tempfile
import threading
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from pcycle_lab import InputError, Model, Ts, read_runs, solve, sweep
from pcycle_lab.harness.config.shipping import Shipped
from pcycle_lab.report import table
from tests.graphs import graph

CELL = """
import functools
from dataclasses import dataclass
import numpy as np

EXTRA, NAMES, WEIGHTS = 1, {"a", "b", "c"}, np.arange(3)

@functools.cache
def doubled(count):
    return doubled(count - 1) + 2 if count else 0

@dataclass
class Rule:
    least: int = 1

    @property
    def copies(self):
        return self.least + EXTRA + doubled(0) + 0 * len(NAMES) * WEIGHTS.sum()

def every(problem, search, times=1):
    return problem.outcome([times * Rule().copies for _ in problem.cost])

def count(design):
    return {"count": sum(cycle.copies for cycle in design.cycles)}

count.better = {"count": "lower"}
"""


def notebook(cell=CELL, number=1):
    names = {"__name__": "__main__"}
    exec(compile("\n" * number + cell, f"<cell {number}>", "exec"), names)
    return names


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.long
def test_a_notebooks_functions_run_in_workers_and_leave_nothing_on_disk(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    cell = notebook(CELL + "def fatal(design):\n    import os; os._exit(9)")
    keys = {"network": "fig1", "traffic": "fig1", "hydra.launcher.n_jobs": 1}
    rows = sweep(method=cell["every"], metric=[cell["count"], cell["fatal"]], **keys)
    assert list(rows.method) == ["every"] * 2 and list(rows.metric) == ["count", "fatal"]
    assert rows["count"][0] == 12 and "died with status 9" in rows.message[1]
    assert list(rows.status) == ["feasible"] * 2 and not list(tmp_path.iterdir())


def test_only_an_edited_function_is_run_again(computed):
    def counts(cell):
        del computed[:]
        keys = {"network": "fig1", "traffic": "fig1", "metric": cell["count"]}
        return list(sweep("out", method=[cell["every"], "er"], **keys)["count"]), len(computed)

    assert counts(notebook()) == ([12, 2], 4)
    assert counts(notebook(number=2)) == ([12, 2], 0)
    assert counts(notebook(CELL.replace("sum(cycle", "10 * sum(cycle"))) == ([120, 20], 2)
    assert counts(notebook(CELL.replace("least + EXTRA", "least + 2 * EXTRA"))) == ([18, 2], 3)
    assert list(read_runs("out").method) == ["er", "every"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 1, {", "= 2, {"),
        ('"c"', '"d"'),
        ("arange(3)", "arange(4)"),
        ("+ 2 if", "+ 3 if"),
        ("least: int = 1", "least: int = 2"),
        ("times=1", "times=2"),
        ("for _ in problem.cost", "for _ in problem.need"),
    ],
)
def test_an_edit_to_anything_that_a_function_uses_changes_its_state(old, new):
    def state(cell):
        return Shipped.of(notebook(cell)["every"], "every").state

    assert state(CELL) == state(CELL + "UNUSED = 1") != state(CELL.replace(old, new))


def test_an_edit_to_a_module_that_a_function_imports_is_noticed(computed):
    cell = notebook("def size(design):\n    import helper\n    return {'size': helper.SIZE}")
    for size in (1, 22):
        Path("helper.py").write_text(f"SIZE = {size}")
        sys.modules.pop("helper", None)
        assert list(sweep("out", network="fig1", metric=cell["size"])["size"]) == [size]


def test_it_makes_the_runs_of_the_command_line(cli, computed):
    cli("run", "-m", "method=er,ts", "method.count=20", "seed=0,1", "model.cost=km", "max_hops=5")
    rows = sweep(
        "out", method=["er", Ts(count=20)], seed=np.arange(2), model=Model(cost="km"), max_hops=5
    )
    assert len(computed) == 4 and set(rows.run_id) == set(read_runs("out").run_id)
    assert list(sweep("out", seed=1, max_hops=5, **{"model.cost": "km"}).seed) == [1]
    assert len(computed) == 4


def test_a_network_is_a_name_a_path_or_a_graph(computed):
    Path("ring.csv").write_text("source,target\nA,B\nB,C\nC,A\n")
    networks = ["fig1", "sndlib/polska", "ring.csv", nx.petersen_graph(), graph("AB BC CD AD")]
    rows = sweep("out", network=networks)
    assert list(rows.network) == ["fig1", "sndlib/polska", "ring", "Petersen Graph", "graph"]
    assert list(rows.cost) == [solve(network).cost for network in networks]
    assert solve(Path("ring.csv")).cost == rows.cost[2]
    assert list(sweep("out", network=graph("AB BC AC")).nodes) == [3]
    assert len(read_runs("out")) == 5  # The edited graph has replaced its namesake.


def test_a_functions_parameters_are_keys(computed):
    cell = notebook()
    keys = {"network": "fig1", "traffic": "fig1", "metric": cell["count"]}
    swept = sweep(method=[cell["every"], "er"], **keys, **{"method.times": [1, 3]})
    assert list(swept["count"]) == [12, 36, 2] and list(swept["method.times"][:2]) == [1, 3]
    fixed = sweep(method=[cell["every"], partial(cell["every"], times=3)], **keys)
    assert list(fixed.run_id) == list(swept.run_id[:2])
    assert list(table(swept, "count", form="tidy").best) == [True, False, False]


@pytest.mark.long
def test_own_traffic_routing_and_cycles_give_what_solve_gives(computed):
    def some(graph, rng):
        return {pair: rng.integers(1, 4) for pair in graph.edges}

    def direct(graph, demands, rng):
        return demands

    def drawn(graph, rng, hops=5):
        return [nodes for nodes in nx.simple_cycles(graph, hops) if rng.random() < 0.5]

    rows = sweep(traffic=some, routing=direct, cycles=drawn, seed=range(3))
    alone = [solve("cost239", some, routing=direct, cycles=drawn, seed=seed) for seed in range(3)]
    assert list(rows.cost) == [result.cost for result in alone]
    assert list(rows.candidates) == [result.candidates for result in alone]
    assert rows.candidates.nunique() == 3 and set(rows.cycles) == {"drawn"}


LOCK = threading.Lock()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"sead": 1}, "Did you mean seed"),
        ({"seed": []}, "seed has no value"),
        ({"seed": "one"}, "seed must be a whole number"),
        ({"max_hops": {4, 5}}, "max_hops cannot be a set"),
        ({"traffic": {("A", "B"): 1}}, "each traffic must be a name or a function"),
        ({"method": [lambda p, s: 1, lambda p, s: 2]}, "Give each a __name__ of its own"),
        ({"method": lambda p, s: 1, "method.rate": 1}, "no setting 'method.rate'"),
        ({"metric": lambda design: LOCK}, "cannot be sent to the sweep's processes"),
        ({"network": "nets/mine.gml"}, "mine.gml"),
        ({"network": "sndlib/polsk"}, "Did you mean sndlib/polska"),
        ({"write_model": "lp"}, "needs a folder"),
        ({"command": "walk"}, "command must be run"),
    ],
)
def test_bad_input_is_refused_before_any_run(computed, keys, cause):
    with pytest.raises(InputError, match=cause):
        sweep(**keys)
    assert not computed and not list(Path().iterdir())


def test_a_notebook_shows_the_progress(computed, monkeypatch):
    output = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})()
    monkeypatch.setattr(sys, "stderr", output)
    sweep(network="fig1", seed=[0, 1])
    assert "0/2" in output.getvalue() and "2 runs gave 2 designs." in output.getvalue()
