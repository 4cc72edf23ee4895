"""The kind of task that ``pcycle-lab run`` computes: a design."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from pcycle_lab.model.column import FLAG, REAL, TEXT, WHOLE, Column, amount, by_name, seconds
from pcycle_lab.model.kinds.kind import (
    INTERRUPTED,
    MESSAGE,
    OF_THE_NETWORK,
    PEAK_MEMORY,
    ROUTING_TIME,
    STATUS,
    Duration,
    TaskKind,
)
from pcycle_lab.model.options import CommandOptions, Options
from pcycle_lab.model.parts.traffic import DemandKeys
from pcycle_lab.model.setting import setting


@dataclass
class DesignGroups:
    """The keys that choose a file from ``conf/``."""

    network: str = setting("cost239", "The nodes and spans.", heading="Network", told="always")
    traffic: str = setting(
        "distributed", "The lightpaths that the network must carry.", own="graph, rng",
        lends=DemandKeys, heading="Traffic", phrase="{} traffic", told="always",
    )  # fmt: skip
    routing: str = setting(
        "free_capacity", "How each lightpath finds its route.", added=True,
        own="graph, demands, rng", heading="Routing", phrase="routed by {}",
    )  # fmt: skip
    failures: str = setting(
        "spans", "What the design must survive.", added=True, heading="Failures"
    )
    cycles: str = setting(
        "all", "The candidate cycles that a method may use.", added=True, of_method=True,
        own="graph, rng", heading="Candidates", phrase="{} cycles",
    )  # fmt: skip
    method: str = setting(
        "er", "How the design is found.", of_method=True, own="problem, search",
        heading="Method", told="always",
    )  # fmt: skip
    metric: str = setting(
        "none", "What else is measured on the design.", added=True, own="design",
        heading="Metric", phrase="metric {}", told="swept",
    )  # fmt: skip


def counts_working_capacity(row: Mapping[str, Any]) -> bool:
    """Whether the cost is working plus spare capacity, because the method chose the routes."""
    return row.get("objective") in ("total_units", "total_km")


def _duration(settings: Mapping[str, Any]) -> Duration:
    """A batch's runs mostly share one list of cycles."""
    limit_s = float(settings.get("time_limit_s", 0))
    return Duration(limit_s, f"time_limit_s={limit_s:.12g}", settings.get("max_cycles_s", 0))


_of_result = partial(amount, source="result")
_of_design = partial(amount, source="design")
_in_failures = partial(amount, source="failures")
_restorability = partial(_in_failures, unit="%", better="higher", most=100)
_of_metric = partial(amount, source="metric", decimals=None)
_search_time = partial(seconds, source="result", grows_while_searching=True)

_RESULTS = by_name(
    STATUS,
    MESSAGE,
    Column("hit_time_limit", FLAG, source="result", printed="if set"),
    INTERRUPTED,
    Column("set_proved", FLAG, source="result"),
    *OF_THE_NETWORK,
    _of_result("candidates", WHOLE, "Candidate cycles", decimals=0, better=None),
    _of_design("working_units", WHOLE, "Working units", printed="always"),
    _of_design("unprotected_units", WHOLE, "Unprotected units", printed="if set"),
    _of_design("spare_units", WHOLE, "Spare units", printed="always"),
    _of_design("total_units", WHOLE, "Total units", printed=counts_working_capacity),
    _of_design("spare_km", REAL, "Spare", "unit·km", decimals=0),
    _of_design("redundancy", REAL, "Redundancy", "%", printed="always"),
    _of_design("redundancy_km", REAL, "Redundancy by km", "%"),
    Column("objective", TEXT, source="result"),
    _of_result("cost", REAL, "Cost"),
    _of_result("lower_bound", REAL, "Lower bound", better="higher"),
    _of_result("gap", REAL, "Gap", "%", decimals=2, most=100, printed="always"),
    _of_design("cycles_used", WHOLE, "Distinct cycles"),
    _of_result("rerouted", WHOLE, "Rerouted lightpaths", better=None),
    amount("fibres", WHOLE, "Fibres"),
    amount("fibres_needed", WHOLE, "Fibres needed"),
    _of_design("peak_load", WHOLE, "Peak load", "units"),
    _in_failures("mean_path_hops", REAL, "Mean protection path", "hops", decimals=2),
    _in_failures("max_path_hops", WHOLE, "Longest protection path", "hops"),
    _in_failures("mean_path_km", REAL, "Mean protection path", "km", decimals=0),
    _in_failures("max_path_km", REAL, "Longest protection path", "km", decimals=0),
    _in_failures("mean_restored_hops", REAL, "Mean restored route", "hops", decimals=2),
    _in_failures("mean_restored_km", REAL, "Mean restored route", "km", decimals=0),
    _restorability("dual_restorability", REAL, "Dual-cut restorability"),
    _restorability("worst_dual_restorability", REAL, "Worst dual-cut restorability"),
    _of_metric("unavailability", REAL, "Unavailability", most=1),
    _of_metric("worst_unavailability", REAL, "Worst unavailability", most=1),
    _of_metric("downtime_min_year", REAL, "Downtime", "min/year", printed="if set"),
    seconds("startup_s", "Start-up time"),
    seconds("prepare_s", "Preparation time"),
    ROUTING_TIME,
    seconds("candidates_s", "Enumeration time"),
    _search_time("solve_s", "Solve time", printed="always"),
    seconds("verify_s", "Verification time"),
    seconds("metrics_s", "Measuring time"),
    seconds("write_s", "Writing time"),
    seconds("total_s", "Total time", grows_while_searching=True),
    seconds("first_design_s", "Time to the first design", source="result"),
    _search_time("solve_cpu_s", "Solve CPU time"),
    PEAK_MEMORY,
)

DESIGN = TaskKind(
    command="run",
    config="config",
    groups=DesignGroups,
    options=Options,
    results=_RESULTS,
    named=("network", "traffic", "method"),
    headline=("redundancy", "solve_s"),
    good_statuses=("optimal", "feasible"),
    noun="design",
    product="design",
    out=CommandOptions.out,
    duration=_duration,
    planner="harness.designs.planning:DesignPlanner",
    executor="harness.designs.execution:DesignExecutor",
    own_code=("harness/designs",),
)
