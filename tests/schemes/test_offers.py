"""What each scheme is not offered with, and what the refusal names instead."""

import pytest

from pcycle_lab import Colgen, Er, InputError, Model, solve
from tests.graphs import graph, units
from tests.schemes.designs import LADDER

WITH_CYCLES, WITH_POOL = ["pcycle", "ring"], ["span", "dedicated", "shared"]
PATH_SCHEMES = ["dedicated", "shared", "fipp"]

REFUSED = [
    (WITH_CYCLES, {"method": "greedy"}, "takes method=.*er.*colgen"),
    (WITH_POOL, {"method": "er"}, "takes method=(colgen or greedy|greedy or colgen)"),
    (["fipp"], {"method": "greedy"}, "takes method=er or colgen"),
    *(([*WITH_POOL, "fipp"], {"method": m}, "does not design") for m in ("ilp", "ts", "joint")),
    ([*WITH_CYCLES, "span"], {"failures": "nodes"}, "scheme=dedicated or shared or fipp"),
    ([*WITH_CYCLES, "span"], {"failures": [["AB", "BC"]]}, "takes failures=spans"),
    ([*WITH_POOL, "fipp"], {"model": Model(conversion="none")}, "scheme=pcycle or ring"),
    ([*WITH_POOL, "fipp"], {"model": Model(capacity="enforce")}, "scheme=pcycle or ring"),
    ([*WITH_POOL, "fipp"], {"write_model": "lp"}, "scheme=pcycle or ring"),
    ([*WITH_POOL, "fipp"], {"cycles": "grow"}, "cycles"),
    (PATH_SCHEMES, {"working": units("AB:1")}, "scheme=pcycle or ring or span"),
]


@pytest.mark.parametrize(
    ("scheme", "keys", "remedy"),
    [(scheme, keys, remedy) for schemes, keys, remedy in REFUSED for scheme in schemes],
)
def test_a_combination_that_is_not_offered_is_refused(scheme, keys, remedy):
    with pytest.raises(InputError, match=remedy):
        solve(graph(LADDER), scheme=scheme, **keys)


def test_a_sweep_leaves_out_what_is_not_offered(cli):
    done = cli("run", "-m", "network=fig1", "scheme=shared,span", "failures=nodes")
    assert done.code == 0 and "1 run: scheme=span does not work with failures=nodes" in done.err


@pytest.mark.parametrize("scheme", PATH_SCHEMES)
def test_a_backup_may_cross_a_bridge_so_that_needs_a_length_too(scheme):
    with pytest.raises(InputError, match="C–D"):
        solve(graph("AB:1 BC:1 AC:1 CD"), scheme=scheme, max_length_km=9)


@pytest.mark.parametrize("method", [None, "colgen"])
@pytest.mark.parametrize(
    ("scheme", "hops"), [("ring", 5), ("span", 4), ("dedicated", 4), ("shared", 4), ("fipp", 5)]
)
def test_a_limit_that_leaves_no_protection_is_infeasible(scheme, hops, method):
    def under(max_hops):
        pentagon = graph("AB BC CD DE AE")
        return solve(pentagon, units("AB:1"), method, scheme=scheme, max_hops=max_hops)

    assert under(hops).cost == hops
    assert under(hops - 1).status == "infeasible" and "max_hops" in under(hops - 1).message


@pytest.mark.parametrize(
    ("scheme", "name", "key", "value", "method"),
    [
        ("fipp", "er", "method.disjoint", "true", Er(disjoint=True)),
        ("span", "colgen", "method.pricing", "cuts", Colgen("cuts")),
    ],
)
def test_a_released_key_that_a_scheme_ignores_gets_a_note(
    cli, caplog, scheme, name, key, value, method
):
    note = f"{key} changes nothing for scheme={scheme}"
    done = cli("run", "network=fig1", f"scheme={scheme}", f"method={name}", f"{key}={value}")
    assert done.code == 0 and done.err.count(note) == 1
    assert (
        solve("fig1", None, method, scheme=scheme).cost
        == solve("fig1", None, name, scheme=scheme).cost
    )
    assert caplog.text.count(note) == 1
    assert (
        "changes nothing" not in cli("run", "network=fig1", f"method={name}", f"{key}={value}").err
    )
