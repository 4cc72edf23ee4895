import re

import pytest
from hypothesis import HealthCheck, assume, given, settings

from pcycle_lab import Colgen, solve
from tests.graphs import graph, limits, loaded_graphs, units


@pytest.mark.parametrize("method", ["er", "ts", "ilp", "colgen", Colgen("diagram")])
def test_a_tight_limit_names_the_span_and_the_limit_that_covers_it(method):
    result = solve("cost239", method=method, max_length_km=2500)
    assert (result.status, result.design) == ("infeasible", None)
    assert "Copenhagen–London" in result.message and "max_length_km=2620" in result.message


def test_a_long_span_is_covered_by_a_shorter_cycle_that_it_straddles():
    square = graph("AB:1 BC:1 CD:1 AD:1 AC:50")
    result = solve(square, working=units("AC:1"), method=Colgen("cuts"), max_length_km=3)
    assert "max_length_km=4." in result.message


def test_a_span_without_load_needs_no_cycle():
    kite = graph("AB BC AC CD DE AE")
    assert solve(kite, working=units("AB:1"), max_hops=3).spare_units == 3


@settings(max_examples=25, suppress_health_check=list(HealthCheck))
@given(loaded_graphs(), limits)
@pytest.mark.long
def test_the_offered_limit_is_the_smallest_that_works(case, within):
    network, working = case
    result = solve(network, working=working, **within)
    assume(result.status == "infeasible")
    message = result.message
    offered = re.findall(r"(max_\w+)=([\d.]*\d)", message.partition("smallest")[2])
    assert offered
    for key, text in offered:
        other = {} if "dropped" in message else within
        value = int(text) if key == "max_hops" else float(text)
        assert solve(network, working=working, **other | {key: value}).design
        if value > 1:
            assert not solve(network, working=working, **other | {key: value - 1}).design
