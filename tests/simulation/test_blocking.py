"""Blocking against exact answers and outside references."""

import json
import math
import runpy
from dataclasses import replace

import numpy as np
import pytest

from pcycle_lab import Design, Network, save_design, simulate
from pcycle_lab.files.state_file import state_json
from pcycle_lab.model.design import PCycle
from pcycle_lab.simulation.requests import Pattern, RequestSource
from tests.graphs import graph
from tests.simulation.helpers import (
    BOTH_WAYS,
    NO_CONVERSION,
    SLOTS,
    assert_near,
    erlang_b,
    standard_error,
)  # fmt: skip

A_TO_B = {"traffic": {("A", "B"): 1}}


@pytest.mark.parametrize(
    ("keys", "load", "servers"),
    [
        ({"wavelengths": 8}, 12, 8),
        ({"wavelengths": 65, **NO_CONVERSION}, 120, 65),
        ({"wavelengths": 8, "policy": "random_fit", **NO_CONVERSION, **BOTH_WAYS}, 6, 8),
        ({"spectrum": "slots", "spectrum.slots": 71, "spectrum.min_gbps": 51}, 40, 23),
        ({"wavelengths": 8, "holding": "truncated"}, 20, 8),
    ],
)
def test_one_span_agrees_with_erlang_b(keys, load, servers):
    result = simulate(graph("AB:100"), load_erlang=load, requests=300_000, **keys)
    offered = load * (0.686965 if "holding" in keys else 1)
    assert result.offered_erlang == pytest.approx(offered)
    per_link = offered if "model.mode" in keys else offered / 2
    assert_near(result, erlang_b(per_link, servers))
    share = 69 / 71 if "spectrum" in keys else 1  # Blocks of 3 leave 2 slots over.
    carried = per_link * (1 - erlang_b(per_link, servers))
    assert result.utilisation == pytest.approx(share * carried / servers, rel=0.01)
    assert result.spare_share == 0


def test_wide_requests_are_blocked_more():
    result = simulate("nsfnet22", load_erlang=280, **SLOTS)
    assert result.blocking_high < result.bandwidth_blocking_low < result.bandwidth_blocking
    same = simulate("nsfnet22", load_erlang=280, **SLOTS, **{"spectrum.min_gbps": 100})
    assert same.bandwidth_blocking_high == pytest.approx(same.blocking_high)


@pytest.mark.parametrize("conversion", [{}, NO_CONVERSION])
@pytest.mark.parametrize("scheme", ["dedicated", "shared"])
def test_a_backup_crosses_a_bridge_on_its_routes_own_unit(scheme, conversion):
    """A to B is over the bridge CB, so its 4 wavelengths are all that limits it."""
    keys = {"scheme": scheme, "wavelengths": 4, "load_erlang": 3, "policy.paths": 1} | conversion
    result = simulate(graph("AC AD DC CB"), **A_TO_B, **keys)
    assert_near(result, erlang_b(3, 4))
    assert result.spare_share == pytest.approx(0.5)
    assert all(p.backup.route == tuple("ADCB") for p in result.state.lightpaths)
    alone = simulate(graph("AB BC CD DB"), **A_TO_B, **keys)
    assert alone.blocked == result.blocked and alone.spare_share == 0


def test_shared_backups_share_where_dedicated_ones_cannot():
    """The backups of A to B and of C to D both need the arc from E to F."""
    keys = {"traffic": {("A", "B"): 1, ("C", "D"): 1}, "wavelengths": 1, "load_erlang": 2}
    ladder = graph("AB AE EF FB CD CE FD")
    keys |= {"policy.paths": 1}
    assert_near(simulate(ladder, scheme="dedicated", **keys), erlang_b(2, 1))
    assert_near(simulate(ladder, scheme="shared", **keys), erlang_b(1, 1))


@pytest.mark.parametrize(
    ("mode", "pair", "servers"),
    [
        ("bidirectional", "AB", 3),  # On the cycle, a copy protects one unit.
        ("bidirectional", "AC", 6),  # It protects two where the span straddles it.
        ("bidirectional", "DE", 10),  # A bridge keeps all its wavelengths.
        ("bidirectional", "AE", 3),
        ("unidirectional", "BA", 3),
        ("unidirectional", "CA", 3),
    ],
)
def test_the_envelope_of_three_copies_of_a_square(tmp_path, mode, pair, servers):
    network = Network.from_graph(graph("AB BC CD DA AC DE"))
    save_design(Design(network, (), (PCycle(tuple("ABCD"), 3),), mode), tmp_path / "d.json")
    keys = {"model.mode": mode, "policy.paths": 1, "wavelengths": 10, "load_erlang": 7}
    keys |= {"scheme": "pcycle", "envelope": tmp_path / "d.json"}
    assert_near(simulate(network, traffic={tuple(pair): 1}, **keys), erlang_b(7, servers))
    if mode == "unidirectional":
        along = simulate(network, **A_TO_B, **keys)
        assert (along.blocking, along.pairs_without_route, along.spare_share) == (1, 1, 1)
        assert along.utilisation == 3 * 4 / (12 * 10)


def test_spare_units_leave_less_room_than_is_protected(tmp_path):
    network = Network.from_graph(graph("AB BC CA"))
    save_design(Design(network, (), (PCycle(tuple("ABC"), 7),), "bidirectional"), tmp_path / "d")
    keys = {"envelope": tmp_path / "d", "policy.paths": 1, "wavelengths": 10, "load_erlang": 7}
    for mode in ({}, BOTH_WAYS):
        assert_near(simulate(network, scheme="pcycle", **A_TO_B, **keys, **mode), erlang_b(7, 3))


def test_a_block_is_wide_enough_for_the_worst_cut():
    ring = graph("AB:600 BC:600 CA:700")
    keys = {"spectrum": "slots", "spectrum.min_gbps": 100, "policy.paths": 1, **A_TO_B}

    def widths(scheme):
        paths = simulate(ring, scheme=scheme, load_erlang=10, requests=20, **keys).state.lightpaths
        return {(path.width, path.backup and path.backup.width) for path in paths}

    assert [widths(s) for s in ("none", "shared", "pcycle")] == [{(3, None)}, {(3, 5)}, {(5, None)}]


def test_pairs_that_nothing_serves_are_counted_and_blocked(caplog):
    result = simulate(graph("AB CD"), load_erlang=1)
    assert result.pairs_without_route == 8 and "66.7% of the requests" in caplog.text
    assert_near(result, 8 / 12)
    reach = {"spectrum": "slots", "spectrum.modulations": [[1000, 50]]}
    assert simulate(graph("AB:1000 BC:0.001"), requests=20, **reach).pairs_without_route == 2
    assert (
        simulate(
            graph("AB:1 BC:1 CD:1 AC:5 BD:5"), scheme="shared", requests=20, **{"policy.paths": 1}
        ).pairs_without_route
        == 2
    )


def test_requests_follow_the_weights_and_the_truncation():
    pattern = Pattern((0, 0, 1, 1), (1, 2, 0, 2), (1.0, 0.5, 0.125, 0.001))
    source = RequestSource(pattern, 76, 50.0, 0, truncated=True)
    gap, holding, pair, size, _ = map(
        np.concatenate, zip(*(source.next_chunk() for _ in range(30)), strict=True)
    )
    expected = np.array(pattern.weights) / 1.626 * len(pair)
    assert (abs(np.bincount(pair) - expected) < 4 * np.sqrt(expected)).all()
    assert holding.max() < 2 and holding.mean() == pytest.approx(0.687, rel=0.01)
    assert gap.mean() == pytest.approx(1 / 50, rel=0.01) and set(size) == set(range(76))


def test_schemes_and_policies_get_the_same_requests():
    def offered(**keys):
        seen = []
        simulate("nsfnet22", policy=lambda r, *_: seen.append(r), requests=30, warmup=0, **keys)
        return seen

    assert offered(**SLOTS) == offered(scheme="shared", **SLOTS, **BOTH_WAYS)
    assert [r[:2] for r in offered(**SLOTS)] == [r[:2] for r in offered()]
    assert offered() != offered(seed=1)


def test_with_conversion_the_policies_are_the_same():
    names = "first_fit", "lowest_fit", "random_fit"
    results = [simulate("nsfnet22", policy=name, wavelengths=4, requests=2000) for name in names]
    assert len({replace(result, simulate_s=0) for result in results}) == 1


def test_every_reference_case_agrees(shared):
    faults = runpy.run_path(str(shared / "check_state.py"))["faults"]
    cases = json.loads((shared / "reference/dynamic/cases.json").read_text())
    for case in cases:
        network = shared / "networks" / case["network"]
        result = simulate(network, requests=400_000, **case["overrides"])
        error = math.hypot(case["standard_error"], standard_error(result))
        assert abs(result.blocking - case["blocking"]) < 4 * error, case
        assert len(result.state.lightpaths) > 50
        assert list(faults(json.loads(state_json(result.state)))) == []
