"""A design that was found is kept, and says what it leaves unprotected."""

from itertools import combinations

import networkx as nx
import pytest

from pcycle_lab import Er, Model, SolverError, save_design, solve, verify
from pcycle_lab.solving.pipeline import analysis, verdict
from pcycle_lab.solving.pipeline.stages import Interrupted
from tests.graphs import graph

COMPLETE = "AB AC AD BC BD CD"


def failing_once(function, error):
    errors = [error]

    def call(*arguments):
        if errors:
            raise errors.pop()
        return function(*arguments)

    return call


@pytest.mark.parametrize(("module", "name"), [(verdict, "verify"), (analysis, "with_dual_cuts")])
def test_ctrl_c_after_the_search_keeps_the_design(monkeypatch, module, name):
    monkeypatch.setattr(module, name, failing_once(getattr(module, name), KeyboardInterrupt))
    with pytest.raises(Interrupted) as caught:
        solve(graph(COMPLETE), method="colgen")
    result = caught.value.result
    assert (result.status, result.interrupted) == ("feasible", True) and verify(result.design).ok


def test_a_failed_analysis_costs_only_its_own_columns(monkeypatch):
    monkeypatch.setattr(analysis, "with_dual_cuts", failing_once(None, MemoryError))
    result = solve(graph(COMPLETE), method="colgen")
    assert result.status == "optimal" and "dual cuts failed" in result.message
    assert result.failures.dual_restorability is None and result.failures.mean_path_hops > 1


def test_dual_cuts_need_no_table_of_all_pairs():
    network = nx.disjoint_union_all([nx.cycle_graph(3)] * 2000)
    cycles = [[3 * k, 3 * k + 1, 3 * k + 2] for k in range(2000)]
    result = solve(network, working={(0, 1): 1}, cycles=cycles)
    # The one unit is lost in 2 of the 5,999 pairs that hold its span.
    assert result.failures.dual_restorability == pytest.approx(1 - 2 / 5999, abs=1e-12)


def test_copies_may_be_a_plain_list_of_the_right_length():
    everything = solve(graph(COMPLETE), method=lambda p, _: p.outcome([40] * len(p.cost)))
    assert everything.status == "feasible"
    with pytest.raises(SolverError, match="each of the 14 columns"):
        solve(graph(COMPLETE), method=lambda problem, _: problem.outcome([40]))


def test_a_design_that_protects_nothing_says_so_and_is_not_ok(cli):
    groups = list(combinations(COMPLETE.split(), 2))
    result = solve(graph(COMPLETE), {"AB": 2}, "colgen", scheme="shared", failures=groups)
    assert "2 of 2 working units (2 on lightpaths without a backup" in result.message
    save_design(result.design, "design.json")
    said = cli("verify", "design.json").out
    assert said.startswith("NOTHING IS PROTECTED") and "OK" not in said and result.message in said


def test_fibres_kept_for_protection_make_room_on_every_wavelength():
    keys = {"model": Model(conversion="none", capacity="enforce"), "wavelengths": 8, "fibres": 2}
    demands = {a + b: 2 for a in "ABC" for b in "ABC" if a != b}
    full = solve(graph("AB BC AC"), demands, "colgen", routing="hops", **keys)
    assert full.status == "infeasible" and "only about this assignment" in full.message
    assert "protection_fibres=1" in full.message
    roomy = solve(graph("AB BC AC"), demands, "colgen", routing="hops", protection_fibres=1, **keys)
    assert (roomy.status, roomy.cost, roomy.fibres) == ("optimal", 12, 2)


@pytest.mark.parametrize("traffic", [{"traffic": {"AB": 9}}, {"working": {"AB": 9}}])
def test_fibres_kept_for_protection_come_on_top_of_those_that_auto_finds(traffic):
    keys = {"wavelengths": 2, "method": Er(), **traffic}
    assert solve(graph("AB BC AC"), protection_fibres=3, **keys).fibres == (
        solve(graph("AB BC AC"), **keys).fibres + 3
    )
