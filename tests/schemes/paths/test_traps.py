"""Which lightpaths move, where to, and which go without a backup."""

import pytest

from pcycle_lab import Model, solve
from tests.graphs import both_ways, graph, units
from tests.schemes.designs import BOWTIE, LADDER

PATH_SCHEMES = ("dedicated", "shared", "fipp")

# The shortest route S-A-B-T leaves no backup. The only disjoint pair is S-A-D-T and S-C-B-T.
TRAP = "SA:1 AB:1 BT:1 AD:3 DT:3 SC:2 CB:2"


def paths(result):
    lightpaths = result.design.lightpaths
    return {("".join(p.route), p.backup and "".join(p.backup)): p.units for p in lightpaths}


@pytest.mark.parametrize("scheme", PATH_SCHEMES)
@pytest.mark.parametrize(("cost", "moved"), [("km", ("SCBT", "SADT")), ("unit", ("SADT", "SCBT"))])
def test_a_trap_moves_to_the_shorter_of_the_pair_and_then_by_names(scheme, cost, moved):
    result = solve(graph(TRAP), units("ST:2"), scheme=scheme, routing="km", model=Model(cost=cost))
    assert paths(result) == {moved: 2}
    assert (result.rerouted, result.design.unprotected_units) == (2, 0)


@pytest.mark.parametrize("scheme", PATH_SCHEMES)
def test_both_directions_move_together(scheme):
    model = Model("bidirectional", "km")
    result = solve(graph(TRAP), both_ways(units("ST:1")), scheme=scheme, routing="km", model=model)
    assert paths(result) == {("SCBT", "SADT"): 1, ("TBCS", "TDAS"): 1} and result.rerouted == 2


def test_a_route_may_be_a_trap_only_where_nodes_fail():
    # Each backup of S-A-B-C-T passes through B.
    network = graph("SA:1 AB:1 BC:1 CT:1 SD:2 BD:2 BE:2 ET:2 AF:9 FT:9")
    keys = {"scheme": "shared", "routing": "km"}
    assert solve(network, units("ST:1"), **keys).rerouted == 0
    assert solve(network, units("ST:1"), failures="nodes", **keys).rerouted == 1


def test_atlanta_has_routes_that_are_traps_only_for_fipp():
    shared, fipp = (solve("atlanta", "uniform", scheme=scheme) for scheme in ("shared", "fipp"))
    assert fipp.rerouted > shared.rerouted and fipp.design.unprotected_units == 0


@pytest.mark.parametrize("scheme", PATH_SCHEMES)
def test_bridges_and_cut_nodes(scheme):
    demands = units("AF:2 EF:1 AB:1")
    result = solve(graph(BOWTIE), demands, scheme=scheme, routing="hops", failures="nodes")
    backup, unprotected = (None, 7) if scheme == "fipp" else ("ABCDEF", 3)
    assert paths(result) == {("ACEF", backup): 2, ("EF", None): 1, ("AB", "ACB"): 1}
    assert (result.design.unprotected_units, result.rerouted) == (unprotected, 0)


@pytest.mark.parametrize("scheme", PATH_SCHEMES)
def test_groups_can_leave_a_lightpath_unprotected_where_it_is(scheme):
    groups = [["BE", "AB"], ["BE", "BC"]]
    result = solve(graph(LADDER), units("BE:2"), scheme=scheme, routing="hops", failures=groups)
    assert paths(result) == {("BE", None): 2}
    assert (result.status, result.cost, result.design.redundancy) == ("optimal", 0, None)
