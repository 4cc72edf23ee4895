import math
from collections import defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcycle_lab import Colgen, Er, InputError, Model, solve
from tests.graphs import both_ways, graph, least_cost, limits, loaded_graphs, units

EXACT = ["ilp", "colgen", Colgen("diagram")]
EVERY = ["er", "ts", "ae", *EXACT]
SQUARE = graph("AB:1 BC:1 CD:1 AD:1 AC:10")


@pytest.mark.parametrize("method", EVERY)
def test_bidirectional_on_paper(method):
    # One square protects 1 on each side and 2 on the chord, and holds 8 spare units.
    working = both_ways(units("AB:1 BC:1 CD:1 AD:1 AC:2"))
    result = solve(SQUARE, working=working, method=method, model=Model(mode="bidirectional"))
    assert [(len(cycle.nodes), cycle.copies) for cycle in result.design.cycles] == [(4, 1)]
    assert result.cost == result.spare_units == 8


@pytest.mark.parametrize("method", EVERY)
def test_km_on_paper(method):
    # The triangle has 3 spans and 12 km, the square 4 spans and 4 km.
    run = {"working": units("AB:1"), "method": method}
    assert solve(SQUARE, **run).cost == 3
    by_km = solve(SQUARE, **run, model=Model(cost="km"))
    assert (by_km.cost, by_km.spare_units, by_km.design.redundancy_km) == (4, 4, 4)


@pytest.mark.parametrize("method", EVERY)
def test_no_conversion_on_paper(method):
    # Two lightpaths A→B need two wavelengths, and B→C takes the first. On each a ring of 3.
    model = Model(conversion="none")
    result = solve(graph("AB BC AC"), units("AB:2 BC:1"), method, model=model)
    placed = {(entry.source + entry.target, entry.wavelength) for entry in result.design.working}
    assert placed == {("AB", 0), ("AB", 1), ("BC", 0)}
    assert [(cycle.wavelength, cycle.copies) for cycle in result.design.cycles] == [(0, 1), (1, 1)]
    assert result.design.fibres_needed(64) == 1


def test_a_wavelengths_draws_do_not_depend_on_the_search_of_others():
    """colgen starts from er's design only while this holds."""

    def wasteful(problem, search):
        outcome = Er()(problem, search)
        search.rng.random(10)
        return outcome

    run = {"max_hops": 5, "model": Model(conversion="none")}
    assert solve("cost239", method=wasteful, **run).design == solve("cost239", **run).design


def test_no_conversion_needs_a_second_fibre_where_working_and_spare_meet():
    model = Model(conversion="none")
    design = solve(graph("AB BC AC"), units("AB:1 BA:1"), model=model).design
    assert (design.peak_load, design.fibres_needed(64)) == (2, 2)


@pytest.mark.parametrize("method", EVERY)
def test_enforced_capacity_on_paper(method):
    # A→C→B→A would protect A→B for 3, but A→C is full. The square protects both, for 4.
    run = {"method": method, "wavelengths": 1, "fibres": 1, "model": Model(capacity="enforce")}
    result = solve(SQUARE, working=units("AB:1 AC:1"), **run)
    assert result.design.peak_load == result.design.limits.arc_capacity == 1
    # Whatever protects A→B returns by B→A, and that is full.
    stuck = solve(graph("AB BC AC"), working=units("AB:1 BA:1"), **run)
    assert stuck.status == ("no_solution" if method == "er" else "infeasible")


@pytest.mark.parametrize("mode", ["unidirectional", "bidirectional"])
@settings(max_examples=30)
@given(st.data(), st.sampled_from(["unit", "km"]), st.sampled_from([None, 2, 3]), limits)
def test_every_method_against_brute_force(mode, data, cost, capacity, within):
    network, working = data.draw(loaded_graphs(4, 2, symmetric=mode == "bidirectional"))
    optimum = least_cost(network, working, mode=mode, cost=cost, capacity=capacity, **within)
    model = Model(mode, cost, capacity="enforce" if capacity else "report")
    for method in EVERY:
        run = {"model": model, "wavelengths": capacity or 64, "fibres": 1, **within}
        result = solve(network, working=working, method=method, **run)
        if method == "er":
            assert (result.cost if result.design else math.inf) >= optimum
        elif optimum == math.inf:
            assert result.status == "infeasible"
        else:
            assert (result.status, result.cost) == ("optimal", optimum)


@settings(max_examples=15)
@given(loaded_graphs(5, 1), st.sampled_from(EXACT))
def test_no_conversion_against_brute_force(case, method):
    network, demands = case
    demands = {pair: count * 2 for pair, count in list(demands.items())[::2]}
    result = solve(network, demands, method, wavelengths=3, model=Model(conversion="none"))
    layers = defaultdict(dict)
    for entry in result.design.working:
        layers[entry.wavelength][entry.source, entry.target] = entry.units
    optimum = sum(least_cost(network, working) for working in layers.values())
    assert (result.status, result.cost) == ("optimal", optimum)


@pytest.mark.parametrize(
    "model",
    [
        Model(),
        Model(mode="bidirectional"),
        Model(cost="km"),
        Model(conversion="none"),
        Model(capacity="enforce"),
        Model("bidirectional", "km", "none", "report"),
    ],
)
@pytest.mark.parametrize("method", ["er", "ts", "ae", "ilp", "colgen", "joint"])
def test_the_outside_checker_accepts_every_variant(outside_check, method, model):
    if method == "joint" and model.conversion == "none":
        with pytest.raises(InputError, match=r"joint does not work with model.conversion=none"):
            solve("cost239", method=method, model=model)
    else:
        design = solve("cost239", "centralized", method, max_hops=4, gap=0.02, model=model).design
        assert design.cycles and outside_check(design) == []


@pytest.mark.parametrize(
    ("run", "names"),
    [
        ({"model": Model(conversion="none")}, "conversion=none does not work with traffic=working"),
        ({"method": "joint"}, "joint does not work with traffic=working"),
        ({"model": Model(mode="bidirectional")}, "A→B has 1 and B→A has 0"),
        ({"model": Model(cost="km")}, "model.cost=km needs span lengths"),
        ({"max_length_km": 10}, "max_length_km needs span lengths"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(run, names):
    with pytest.raises(InputError, match=names):
        solve(graph("AB BC AC"), working=units("AB:1"), **run)
