import pytest

from pcycle_lab import InputError, Network
from pcycle_lab.bundled import bundled_network
from pcycle_lab.traffic import centralized, default_hub, distributed, from_volumes
from tests.graphs import graph, units

COST239 = bundled_network("cost239")
TRIANGLE = Network.from_graph(graph("AB BC AC"))
ISLANDS = Network.from_graph(graph("AB BC AC XY"))


def test_distributed_draws_0_to_10_for_each_ordered_pair():
    draws = [distributed(COST239, seed) for seed in range(20)]
    assert {count for draw in draws for count in draw.values()} == set(range(1, 11))
    assert sum(sum(draw.values()) for draw in draws) / 20 / 110 == pytest.approx(5, abs=0.2)
    assert any(count != draws[0].get(pair[::-1]) for pair, count in draws[0].items())
    assert draws[0] == distributed(COST239, 0) != draws[1]


def test_centralized_goes_to_and_from_the_hub_only():
    assert default_hub(COST239) == "Paris"
    assert {pair.index("Paris") for pair in centralized(COST239, 0)} == {0, 1}
    assert all("Berlin" in pair for pair in centralized(COST239, 0, hub="Berlin"))


def test_symmetric_draws_are_equal_both_ways():
    draw = distributed(COST239, 0, symmetric=True)
    assert draw and all(draw[pair[::-1]] == count for pair, count in draw.items())


def test_generated_traffic_stays_inside_components():
    pairs = {pair for seed in range(5) for pair in distributed(ISLANDS, seed)}
    assert len(pairs) == 8 and all((a in "XY") == (b in "XY") for a, b in pairs)


def test_a_given_demand_across_components_names_the_pair():
    with pytest.raises(InputError, match="A→X"):
        from_volumes(ISLANDS, [("A", "X", 1)])


def test_volumes_add_up_by_pair_and_round_up_in_decimal():
    records = [("A", "B", 2.1), ("B", "C", 0.1), ("B", "C", 0.1), ("C", "A", 0.31), ("A", "C", 0)]
    assert from_volumes(TRIANGLE, records, channel=0.3) == units("AB:7 BC:1 CA:2")


def test_two_way_demands_take_the_larger_direction():
    records = [("A", "B", 3), ("B", "A", 5), ("A", "C", 1)]
    assert from_volumes(TRIANGLE, records, symmetric=True) == units("AB:5 BA:5 AC:1 CA:1")


def test_too_many_lightpaths_are_refused_with_a_channel_that_would_do():
    with pytest.raises(InputError, match=r"traffic.channel=1000 would give 1,000,000"):
        from_volumes(TRIANGLE, [("A", "B", 1e9)])
