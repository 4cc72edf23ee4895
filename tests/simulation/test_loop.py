"""The kernel against its plain twin, request for request."""

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcycle_lab.simulation.occupancy import SPARE, WORKING
from pcycle_lab.simulation.plain import PlainLoop
from pcycle_lab.simulation.run import player_of
from tests.graphs import graph, graphs
from tests.simulation.helpers import BOTH_WAYS, NO_CONVERSION, prepared

WITH_A_BRIDGE = graph("AB:400 BC:300 CD:500 DA:700 AC:650 DE:200 EF:300 FG:300 GE:900")
SPECTRA = {
    "conversion": {"wavelengths": 3, "load_erlang": 9},
    "continuity": {"wavelengths": 3, "load_erlang": 9, **NO_CONVERSION},
    "slots": {"spectrum": "slots", "spectrum.slots": 70, "spectrum.max_gbps": 400},
    "wide": {"spectrum": "slots", "spectrum.slots": 200, "spectrum.max_gbps": 2500},
}


def played_alike(network, count, **keys):
    """Returns how many requests were blocked."""
    task, ready = prepared(network, **{"load_erlang": 14, "policy.paths": 3} | keys)
    player, twin = player_of(task, ready), PlainLoop(ready.catalogue, task.policy.rule)
    requests, blocked = player_of(task, ready)._source.next_chunk(), 0
    for number in range(count):
        blocked += twin.play(requests, number) is None
        assert player.play_until(number + 1).blocked == blocked
        assert player.lightpaths() == list(map(list, twin.lightpaths))
        if number % 10 == 0:
            assert tuple(player._net.counts[[WORKING, SPARE]]) == twin.held_units()
    assert not player._net.holds_nothing or not twin.lightpaths
    assert player.drain()
    return blocked


@pytest.mark.parametrize("spectrum", SPECTRA)
@pytest.mark.parametrize(
    ("scheme", "policy", "mode"),
    [
        ("none", "lowest_fit", {}),
        ("none", "random_fit", BOTH_WAYS),
        ("dedicated", "first_fit", {}),
        ("dedicated", "lowest_fit", BOTH_WAYS),
        ("shared", "random_fit", {}),
        ("shared", "first_fit", BOTH_WAYS),
        ("pcycle", "lowest_fit", {}),
    ],
)
def test_the_kernel_does_what_the_plain_loop_does(spectrum, scheme, policy, mode):
    keys = SPECTRA[spectrum] | mode
    assert 0 < played_alike(WITH_A_BRIDGE, 120, scheme=scheme, policy=policy, **keys) < 110


@pytest.mark.long
@settings(max_examples=150)
@given(
    graphs(),
    st.sampled_from(list(SPECTRA)),
    st.sampled_from(["none", "dedicated", "shared", "pcycle"]),
    st.sampled_from(["first_fit", "lowest_fit", "random_fit"]),
    st.booleans(),
)
def test_they_agree_on_any_network(network, spectrum, scheme, policy, both_ways):
    for _, _, data in network.edges(data=True):
        data["length_km"] *= 200
    mode = BOTH_WAYS if both_ways and scheme != "pcycle" else {}
    if scheme == "pcycle" and spectrum == "conversion" and nx.cycle_basis(network):
        spectrum = "continuity"  # Its trials take a second for each network.
    played_alike(network, 100, scheme=scheme, policy=policy, **SPECTRA[spectrum] | mode)


def test_the_heap_grows_with_the_load():
    task, ready = prepared(graph("AB"), wavelengths=10_000, load_erlang=1e8)
    player = player_of(task, ready)
    assert player.play_until(60_000).blocked == pytest.approx(40_000, abs=30)
    assert len(player.lightpaths()) == 20_000 and player.drain()
