"""The kind of task that ``pcycle-lab simulate`` computes: blocking under dynamic traffic."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from pcycle_lab.model.column import FLAG, REAL, WHOLE, Column, amount, by_name, seconds
from pcycle_lab.model.kinds import kind
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.parts.simulation import PolicyKeys
from pcycle_lab.model.parts.traffic import DemandKeys
from pcycle_lab.model.setting import setting
from pcycle_lab.model.simulation_options import SimulationOptions, warmup_requests

FEW_BLOCKED = 100
"""Requests are blocked in bursts, so fewer than this give too narrow an interval."""

# Well below the usual speeds, so that a cluster's jobs end in time on large networks too.
_REQUESTS_PER_S, _WITH_OWN_POLICY = 200_000, 5_000
_PREPARING_S = 300.0


@dataclass
class SimulationGroups:
    """The keys that choose a file from ``conf/``."""

    network: str = setting("cost239", "The nodes and spans.", heading="Network", told="always")
    traffic: str = setting(
        "uniform", "The demands, which weight the pairs of nodes.", own="graph, rng",
        lends=DemandKeys, heading="Traffic", phrase="{} traffic", told="always",
    )  # fmt: skip
    spectrum: str = setting(
        "wavelengths", "What an arc holds: `wavelengths` or elastic `slots`.", heading="Spectrum",
        told="swept",
    )  # fmt: skip
    policy: str = setting(
        "first_fit", "Which route and block a request takes.", of_method=True,
        own="request, options, rng", lends=PolicyKeys, heading="Policy",
    )  # fmt: skip
    envelope: str = setting(
        "auto", "The cycles of `scheme=pcycle`.", of_method=True, heading="Envelope",
        phrase="envelope {}",
    )  # fmt: skip


def _duration(settings: Mapping[str, Any]) -> kind.Duration:
    requests = settings["requests"]
    played = requests + warmup_requests(settings["warmup"], settings["load_erlang"])
    speed = _REQUESTS_PER_S if settings["policy"] in PARTS["policy"] else _WITH_OWN_POLICY
    return kind.Duration(played / speed, f"requests={requests}", _PREPARING_S)


def _with_interval(name: str, title: str, **facts: Any) -> list[Column]:
    """A share of the requests, and the two ends of its interval."""
    share = partial(amount, dtype=REAL, unit="%", decimals=None, most=100, logarithmic=True)
    low, high = f"{name}_low", f"{name}_high"
    return [
        share(name, title=title, interval=(low, high), **facts),
        share(low, title=f"{title}, lower end", **facts),
        share(high, title=f"{title}, upper end", **facts),
    ]


_RESULTS = by_name(
    kind.STATUS,
    kind.MESSAGE,
    kind.INTERRUPTED,
    Column("rough", FLAG, printed="if set"),
    *kind.OF_THE_NETWORK,
    amount(
        "counted", WHOLE, "Counted requests", decimals=0, better=None,
        printed=lambda row: "precision" in row,
    ),
    amount("blocked", WHOLE, "Blocked requests", printed="always"),
    *_with_interval("blocking", "Blocking", printed="always"),
    *_with_interval("bandwidth_blocking", "Bandwidth blocking"),
    amount("offered_erlang", REAL, "Offered load", "Erlang", better=None),
    amount("utilisation", REAL, "Utilisation", "%", most=100, better=None, printed="always"),
    amount("spare_share", REAL, "Spare share", "%", most=100, printed="if set"),
    amount("pairs_without_route", WHOLE, "Pairs without a route", printed="if set"),
    kind.ROUTING_TIME,
    seconds("simulate_s", "Simulation time", printed="always"),
    kind.PEAK_MEMORY,
)  # fmt: skip

SIMULATION = kind.TaskKind(
    command="simulate",
    config="simulate",
    groups=SimulationGroups,
    options=SimulationOptions,
    results=_RESULTS,
    named=("network", "scheme", "load_erlang"),
    headline=("blocking",),
    contenders=("scheme", "policy"),
    good_statuses=("simulated",),
    noun="simulation",
    product="state",
    out="simulations",
    duration=_duration,
    planner="harness.simulations.planning:SimulationPlanner",
    executor="harness.simulations.execution:SimulationExecutor",
    own_code=("harness/simulations", "simulation", "resolving/simulation.py", "api_simulation.py"),
)
