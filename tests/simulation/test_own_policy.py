from dataclasses import replace

import numpy as np
import pytest

from pcycle_lab import SolverError, simulate
from tests.graphs import graph
from tests.simulation.helpers import NO_CONVERSION

SHORT = {"requests": 1000, "warmup": 200, "load_erlang": 60}
SLOTS = {"spectrum": "slots", "spectrum.slots": 70}


def first(request, options, rng):
    return options[0], options[0].starts[0]


def lowest(request, options, rng):
    options.sort(key=lambda option: option.starts[0])
    return options[0], np.int64(options[0].starts.pop(0))


@pytest.mark.parametrize(
    ("ours", "own", "keys"),
    [
        ("first_fit", first, {"scheme": "shared", **SLOTS}),
        ("first_fit", first, {"scheme": "dedicated", "wavelengths": 8}),
        ("first_fit", first, {"scheme": "pcycle", **SLOTS}),
        ("lowest_fit", lowest, {"wavelengths": 4, **NO_CONVERSION}),
    ],
)
def test_a_function_can_repeat_a_built_in_policy(ours, own, keys):
    one, other = (simulate("nsfnet22", policy=policy, **SHORT, **keys) for policy in (ours, own))
    assert replace(one, simulate_s=0) == replace(other, simulate_s=0) and one.blocked > 10


@pytest.mark.parametrize("keys", [{"scheme": "shared"}, {"scheme": "pcycle"}])
def test_the_starts_are_the_free_blocks_of_the_view(keys):
    asked = []

    def looking(request, options, rng, last):
        for option in options:
            assert (option.route[0], option.route[-1]) == request[:2] and 25 <= request.gbps <= 100
            assert option.free.shape == (len(option.route) - 1, 70)
            free = option.free.all(axis=0)
            fits = [u for u in range(71 - option.width) if free[u : u + option.width].all()]
            assert option.starts == fits and not option.free.flags.writeable
        asked.append(len(options))
        return options[last], rng.choice(options[last].starts)

    own = {"policy.last": -1, "policy.paths": 2, "requests": 60, "warmup": 0}
    simulate("nsfnet22", policy=looking, **SLOTS, **keys, **own)
    assert min(asked) == 1 and max(asked) >= 2


def test_with_conversion_the_view_has_counts():
    seen = []

    def looking(request, options, rng):
        seen.append((request.gbps, options[0].width, options[0].starts, options[0].free.tolist()))
        return options[0], None

    keys = {"load_erlang": 1e6, "warmup": 0, "requests": 9, "traffic": {("A", "C"): 1}}
    assert simulate(graph("AB BC"), policy=looking, wavelengths=2, **keys).blocked == 7
    assert seen == [(None, 1, [None], [2, 2]), (None, 1, [None], [1, 1])]


def stale(request, options, rng, kept=[]):  # noqa: B006
    kept.append(options[0])
    return kept[0], kept[0].starts[0]


def forged(request, options, rng):
    options[0].starts.append(69)
    return options[0], 69


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        (lambda _, options, rng: options[0], "must return"),
        (lambda _, options, rng: (0, 0), "none of this request's options"),
        (stale, "none of this request's options"),
        (forged, "first=69"),
        (lambda _, options, rng: (options[0], None), "first=None"),
        (lambda _, options, rng: (options[0], False), "first=False"),
        (lambda _, options, rng: (options[0], 0), "first=0 on .* not offered"),
    ],
)
def test_a_choice_that_was_not_offered_is_an_error(policy, message):
    with pytest.raises(SolverError, match=message):
        simulate("nsfnet22", policy=policy, **SLOTS)


def test_none_blocks_the_request():
    result = simulate("nsfnet22", policy=lambda *_: None, **SHORT)
    assert (result.blocking, result.utilisation, result.state.lightpaths) == (1, 0, ())
