import pytest

from pcycle_lab import InputError, Network
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.networks.bundled import bundled_network
from pcycle_lab.traffic.given import OwnTraffic, from_volumes
from pcycle_lab.traffic.patterns import Centralized, Distributed, Gravity, Uniform
from tests.graphs import graph, units

COST239 = bundled_network("cost239")
TRIANGLE = Network.from_graph(graph("AB BC AC"))
ISLANDS = Network.from_graph(graph("AB BC AC XY"))


def drawn(traffic, network, seed=0):
    traffic.check(network)
    return traffic.demands(network, random_stream(seed, "traffic"))


def distributed(network, seed, **keys):
    return drawn(Distributed(**keys), network, seed)


def centralized(network, seed, **keys):
    return drawn(Centralized(**keys), network, seed)


def test_distributed_draws_0_to_10_for_each_ordered_pair():
    draws = [distributed(COST239, seed) for seed in range(20)]
    assert {count for draw in draws for count in draw.values()} == set(range(1, 11))
    assert sum(sum(draw.values()) for draw in draws) / 20 / 110 == pytest.approx(5, abs=0.2)
    assert any(count != draws[0].get(pair[::-1]) for pair, count in draws[0].items())
    assert draws[0] == distributed(COST239, 0) != draws[1]


def test_centralized_goes_to_and_from_the_hub_only():
    assert Centralized().hub_of(COST239) == "Paris"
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


def test_uniform_gives_every_connected_pair_the_same():
    assert drawn(Uniform(lightpaths=2), ISLANDS) == units("AB:2 AC:2 BA:2 BC:2 CA:2 CB:2 XY:2 YX:2")


def test_gravity_shares_the_total_by_degrees_and_largest_remainders():
    path = Network.from_graph(graph("AB BC"))  # The weights are 2, but 1 between A and C.
    assert drawn(Gravity(), path) == units("AB:6 AC:3 BA:6 BC:6 CA:3 CB:6")
    # Of 7, the pairs are owed 1.4 and 0.7: A→C and C→A round up first, then A→B by name.
    assert drawn(Gravity(total=7), path) == units("AB:2 AC:1 BA:1 BC:1 CA:1 CB:1")
    assert drawn(Gravity(total=8, symmetric=True), path) == units("AB:2 BA:2 AC:1 CA:1 BC:1 CB:1")
    with pytest.raises(InputError, match="odd"):
        drawn(Gravity(total=7, symmetric=True), path)


def test_scale_multiplies_before_rounding_up_in_decimal():
    assert set(drawn(Uniform(lightpaths=50, scale=1.1), TRIANGLE).values()) == {55}  # 56 in binary.
    plain = distributed(COST239, 0)
    assert distributed(COST239, 0, scale=0.5) == {p: (n + 1) // 2 for p, n in plain.items()}
    assert from_volumes(TRIANGLE, [("A", "B", 1.2)], scale=2) == units("AB:3")
    with pytest.raises(InputError, match=r"traffic\.scale"):
        distributed(COST239, 0, scale=1e9)


def test_own_traffic_is_seeded_scaled_and_mirrored():
    def mine(graph, rng):
        return {("A", "B"): rng.integers(1, 1000)}

    count = drawn(OwnTraffic(mine), TRIANGLE)["A", "B"]
    both = drawn(OwnTraffic(mine, symmetric=True, scale=2), TRIANGLE)
    assert both == {("A", "B"): 2 * count, ("B", "A"): 2 * count}
    assert drawn(OwnTraffic(mine), TRIANGLE, seed=1)["A", "B"] != count


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        ({("A", "Q"): 1}, "no node 'Q'"),
        ({("A", "X"): 1}, "different components"),
        ({("A", "B"): -1}, "at least 0"),
        ({("A", "B"): float("nan")}, "whole number"),
        ({("A", "B", "C"): 1}, "one key is"),
        ({7: 1}, "one key is 7"),
        (None, "got NoneType"),
    ],
)
def test_what_own_traffic_returns_is_checked(returned, message):
    def my_traffic(graph, rng):
        return returned

    with pytest.raises(InputError, match=f"traffic function my_traffic.*{message}"):
        drawn(OwnTraffic(my_traffic), ISLANDS)
