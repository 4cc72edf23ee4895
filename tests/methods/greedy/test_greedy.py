import networkx as nx
import pytest

from pcycle_lab import solve
from tests.graphs import graph, units


@pytest.mark.parametrize("scheme", ["span", "shared"])
def test_a_backup_takes_the_way_that_is_already_paid_for(scheme):
    # B→E has two backups of 3 hops. Only B→A→F→E overlaps that of A→B, which is A→F→E→B.
    ladder = graph("AB BC CD DE EF AF BE")
    result = solve(ladder, units("AB:3 BE:3"), "greedy", scheme=scheme, routing="hops")
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 12, None)


def test_dedicated_backups_are_the_shortest_and_proved_so():
    result = solve("cost239", scheme="dedicated")
    network, least = result.design.network.to_graph(), 0
    for lightpath in result.design.lightpaths:
        route = lightpath.route
        rest = nx.restricted_view(network, [], list(nx.utils.pairwise(route)))
        least += lightpath.units * nx.shortest_path_length(rest, route[0], route[-1])
    assert (result.status, result.cost) == ("optimal", least)


@pytest.mark.parametrize("scheme", ["span", "shared"])
def test_it_comes_near_the_bound_and_follows_its_seed(scheme):
    first, second = (solve("nsfnet", scheme=scheme) for _ in range(2))
    bound = solve("nsfnet", method="colgen", scheme=scheme, gap=0.02).lower_bound
    assert bound <= first.cost <= 1.1 * bound and first.design == second.design


@pytest.mark.parametrize("scheme", ["span", "shared"])
def test_a_million_lightpaths_are_moved_in_batches(scheme):
    many = dict.fromkeys(units("AB:1 BE:1"), 10**6)
    keys = {"scheme": scheme, "routing": "hops", "wavelengths": 10**7}
    assert solve(graph("AB BC CD DE EF AF BE"), many, **keys).cost == 4 * 10**6
