"""Availability: on paper, against its plain twin, an outside script and a simulation."""

import json
import runpy
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcycle_lab import InputError, Model, solve, verify
from pcycle_lab.files.design_file import design_json
from pcycle_lab.metrics.availability.metric import Availability
from pcycle_lab.metrics.availability.plain import PlainCuts
from pcycle_lab.metrics.availability.routes import route_unavailability
from pcycle_lab.model.design import Lightpath, PCycle, Working
from pcycle_lab.model.parts.schemes import SCHEMES
from tests.graphs import graph, graphs
from tests.schemes.designs import BOWTIE, cycle, design

U = 0.01
TRIANGLE, SQUARE = "AB:1 BC:1 AC:1", "AB:1 BC:1 CD:1 AD:1"


def figures(made):
    """Each route's unavailability if every span is down for U, by the fast code and the plain."""
    verification, spans = verify(made), made.network.spans
    assert verification.ok, verification.faults
    fast = route_unavailability(verification, np.full(len(spans), U))
    plain = PlainCuts(verification).unavailability({span.ends: U for span in spans})
    assert {route: figure for route, (_, figure) in fast.items()} == pytest.approx(plain)
    return {"".join(route): figure for route, (_, figure) in fast.items()}


def test_a_lightpath_is_down_if_its_span_and_its_protection_path_are():
    made = design("pcycle", cycle("ACB"), on=TRIANGLE, paths="AB/:1")
    assert figures(made) == pytest.approx({"AB": 2 * U**2})


def test_the_later_of_two_cuts_finds_the_cycle_taken():
    # A→B and C→D straddle the cycle A-C-B-D, whose arc C→B both need. Each has two spans on its
    # path, and is crowded out in one of the two orders of their cuts.
    full = "AB:1 AC:1 AD:1 BC:1 BD:1 CD:1"
    one_copy = design("pcycle", cycle("ACBD"), on=full, paths="AB/:1 CD/:1")
    assert figures(one_copy) == pytest.approx({"AB": 2.5 * U**2, "CD": 2.5 * U**2})
    two_copies = replace(one_copy, cycles=(cycle("ACBD", 2),))
    assert figures(two_copies) == pytest.approx({"AB": 2 * U**2, "CD": 2 * U**2})
    # The second copy is another entry, which neither arc has planned to use.
    apart = replace(one_copy, cycles=(cycle("ACBD"), cycle("ACBD")))
    assert figures(apart) == figures(one_copy)


def test_a_route_that_is_cut_twice_is_down_once():
    # Each of the five pairs with a span of A-B-C takes it down.
    made = design("ring", cycle("ADCB"), on=SQUARE, paths="ABC/:1")
    assert figures(made) == pytest.approx({"ABC": 5 * U**2})


def test_lightpaths_share_what_the_earlier_cut_leaves():
    # On the arc B→E three units serve a backup of 2 lightpaths, and one of 3.
    paths = "AF/ABEF:2 CD/CBED:3"
    made = design("shared", paths=paths, spare="ABEF:2 CB:3 ED:3 BE:1")
    assert figures(made) == pytest.approx({"AF": (3 + 1 / 2) * U**2, "CD": (3 + 1 / 3) * U**2})


def test_a_bridge_counts_by_itself_in_every_scheme():
    local = design("pcycle", cycle("DCE"), on=BOWTIE, paths="DEF/:1 EF/:2")
    whole = design("dedicated", on=BOWTIE, paths="DEF/DCEF:1 EF/:2", spare="DCEF:1")
    assert figures(local) == figures(whole) == pytest.approx({"DEF": U + 2 * U**2, "EF": U})


def test_a_bidirectional_cycle_offers_its_listed_direction_first():
    # Both ways round the square have two hops and 2 km, so A→C and C→A take opposite sides.
    made = design(
        "pcycle", cycle("ABCD"), on=f"{SQUARE} AC:1", paths="AC/:1 CA/:1", mode="bidirectional"
    )
    cuts = PlainCuts(verify(made))
    assert cuts.losses(("A", "C"), ("A", "B")) == {("A", "C"): 1, ("C", "A"): 0}
    assert figures(made) == pytest.approx({"AC": 2 * U**2, "CA": 2 * U**2})


def test_without_conversion_a_route_has_the_mean_of_its_wavelengths():
    route = ("A", "B")
    made = replace(
        design("pcycle", on=f"{SQUARE} AC:1"),
        working=(Working(*route, 1, 0), Working(*route, 3, 1)),
        lightpaths=(Lightpath(route, None, 1, 0), Lightpath(route, None, 3, 1)),
        cycles=(PCycle(tuple("ACB"), 1, 0), PCycle(tuple("ADCB"), 3, 1)),
    )
    assert figures(made) == pytest.approx({"AB": (2 + 3 * 3) / 4 * U**2})


def test_fipp_takes_the_shortest_offer_whatever_backup_is_listed():
    cycles = cycle("ADCB", protects="AB"), cycle("ACB", protects="AB")
    made = design("fipp", *cycles, on=f"{SQUARE} AC:1", paths="AB/ADCB:1")
    assert figures(made) == pytest.approx({"AB": 2 * U**2})


def test_the_columns_follow_from_the_rates():
    network = graph("AB:1000 BC:1000 AC:1000 CD:500")
    demands = {("A", "B"): 3, ("C", "D"): 1}
    result = solve(network, demands, metric="availability", repair_h=6, cuts_per_1000km_year=2)
    u, bridge = 12 / 8772, 6 / 8766
    mean = (3 * 2 * u**2 + bridge) / 4
    assert result.metrics == pytest.approx(
        {"unavailability": mean, "worst_unavailability": bridge, "downtime_min_year": mean * 525600}
    )
    assert "Warning" not in result.message


def test_many_spans_down_at_once_bring_a_warning():
    # COST239 has 15,045 km, so 50 cuts a year leave about one span down.
    result = solve("cost239", metric="availability", cuts_per_1000km_year=50)
    assert "Warning: on average 0.9" in result.message and result.metrics["unavailability"] > 0


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"network": "nsfnet"}, "metric=availability needs span lengths"),
        ({"network": graph("AB:1 BC:1 AC:1 CD")}, "no length for C–D"),
        ({"working": {("Paris", "London"): 1}}, "needs the lightpaths' routes"),
        ({"repair_h": 0}, "metric.repair_h must be a finite number above 0"),
        ({"metric.repair": 1}, "There is no setting metric.repair"),
        ({"metric": None, "repair_h": 1}, "only with metric=availability"),
    ],
)
def test_what_cannot_be_measured_is_refused_before_solving(keys, cause):
    def never(problem, search):
        raise AssertionError

    with pytest.raises(InputError, match=cause):
        solve(**{"network": "cost239", "method": never, "metric": "availability"} | keys)


def test_no_lightpaths_leave_the_columns_empty():
    assert set(solve("cost239", {}, metric="availability").metrics.values()) == {None}


VARIANTS = [
    (name, Model(mode, conversion=conversion))
    for name, scheme in SCHEMES.items()
    for mode in ("unidirectional", "bidirectional")
    for conversion in scheme.problem.conversions
]


@settings(max_examples=48)
@given(graphs(), st.sampled_from(VARIANTS), st.integers(0, 9))
def test_the_fast_code_agrees_with_its_plain_twin(network, variant, seed):
    scheme, model = variant
    made = solve(network, scheme=scheme, model=model, seed=seed, max_lightpaths=3).design
    verification, spans = verify(made), made.network.spans
    down = np.random.default_rng(seed).uniform(0, 0.02, len(spans))
    fast = route_unavailability(verification, down)
    plain = PlainCuts(verification).unavailability(
        {s.ends: u for s, u in zip(spans, down, strict=True)}
    )
    assert {route: figure for route, (_, figure) in fast.items()} == pytest.approx(plain, rel=1e-9)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_it_agrees_with_the_outside_script(shared, scheme):
    outside = runpy.run_path(str(shared / "availability_plain.py"))["unavailability"]
    result = solve("cost239", scheme=scheme, max_lightpaths=2, metric="availability", repair_h=8)
    mean, by_route = outside(json.loads(design_json(result.design)), 3.0, 8.0)
    assert result.metrics["unavailability"] == pytest.approx(mean, rel=1e-9)
    assert result.metrics["worst_unavailability"] == pytest.approx(max(by_route.values()), rel=1e-9)


def test_dedicated_paths_are_near_the_product_of_their_two_unavailabilities():
    made = solve("cost239", "uniform", scheme="dedicated", routing="km").design
    metric, network = Availability(), made.network
    up = 1 - np.repeat(metric.down(network), 2)

    def down(path):
        return 1 - up[[network.arc_index[arc] for arc in pairwise(path)]].prod()

    exact = np.mean([down(entry.route) * down(entry.backup) for entry in made.lightpaths])
    assert metric.measure(verify(made)).values["unavailability"] == pytest.approx(exact, rel=3e-3)


def lightpaths_down(made):
    """For a list of cuts in their order, how many lightpaths find no whole and free way round."""
    plan = {step.route: step for step in verify(made).restorations}

    @cache
    def after(cuts):
        down = {arc for ends in cuts for arc in (ends, ends[::-1])}
        spare, is_restored = made.spare_by_arc(), {}
        for ends in cuts:
            for route, step in plan.items():
                if route not in is_restored and {ends, ends[::-1]} & set(pairwise(route)):
                    way = list(pairwise(step.path))
                    is_restored[route] = all(spare[arc] and arc not in down for arc in way)
                    spare.subtract(way if is_restored[route] else ())
        return sum(
            not all(is_restored.get(part, True) for part in (entry.route, *pairwise(entry.route)))
            for entry in made.lightpaths
        )

    return after


@pytest.mark.parametrize(
    "made",
    [
        design("pcycle", cycle("ACBD"), on="AB:1 AC:2 AD:1 BC:1 BD:2 CD:3", paths="AB/:1 CD/:1"),
        design("shared", paths="AF/ABEF:1 CD/CBED:1", spare="ABEF:1 CB:1 ED:1"),
    ],
    ids=["pcycle", "shared"],
)
def test_it_agrees_with_a_simulation_of_cuts_and_repairs(made):
    metric, spans = (
        Availability(12_000 / sum(s.length_km for s in made.network.spans), 24),
        made.network.spans,
    )
    rng, after = np.random.default_rng(0), lightpaths_down(made)
    events = []
    for span in spans:
        up_h = 8760 / (metric.cuts_per_1000km_year * span.length_km / 1000)
        times = rng.exponential([up_h, metric.repair_h], (int(2e8 / up_h), 2)).ravel().cumsum()
        events += [(time, span.ends) for time in times[times < 1.8e8].tolist()]
    events.sort()
    cuts, lost_h = (), 0.0
    for (time, ends), (next_time, _) in pairwise(events):
        cuts = tuple(cut for cut in cuts if cut != ends) if ends in cuts else (*cuts, ends)
        lost_h += after(cuts) * (next_time - time)
    simulated = lost_h / 1.8e8 / len(made.lightpaths)
    # Without crowding, the figure would be at least 14% lower.
    assert metric.measure(verify(made)).values["unavailability"] == pytest.approx(
        simulated, rel=0.07
    )
