"""What a design is like in a failure: how long its paths are, and what two cuts at once do."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pcycle_lab.metrics.dual_cuts import dual_restorability
from pcycle_lab.model.design import Design
from pcycle_lab.model.network import span_key
from pcycle_lab.model.result import FailureMetrics
from pcycle_lab.schemes.checking.findings import Restoration, Verification


def path_metrics(verification: Verification) -> FailureMetrics:
    """Measure the protection paths of a design that passed verification.

    Each mean counts a unit once for every failure that hits it. A design without routes has no
    restored route to measure.
    """
    design, plan = verification.design, verification.restorations
    if not plan:
        return FailureMetrics()
    metrics = _switched_paths(plan)
    if design.anatomy.end_to_end:
        hops, km = metrics.mean_path_hops, metrics.mean_path_km
        return replace(metrics, mean_restored_hops=hops, mean_restored_km=km)
    return _with_rest_of_routes(metrics, design)


def with_dual_cuts(metrics: FailureMetrics, verification: Verification) -> FailureMetrics:
    """Add the restorability under two cuts, which is defined where cycles protect spans."""
    design, plan = verification.design, verification.restorations
    if not plan or not design.anatomy.cycles or design.anatomy.end_to_end:
        return metrics
    mean, worst = dual_restorability(design, plan)
    return replace(metrics, dual_restorability=mean, worst_dual_restorability=worst)


def _switched_paths(plan: Sequence[Restoration]) -> FailureMetrics:
    weights = np.array([step.units * step.hits for step in plan], float)
    hops = [len(step.path) - 1 for step in plan]
    metrics = FailureMetrics(float(np.average(hops, weights=weights)), max(hops))
    km = [step.length_km for step in plan if step.length_km is not None]
    if len(km) < len(plan):
        return metrics
    mean_km = float(np.average(km, weights=weights))
    return replace(metrics, mean_path_km=mean_km, max_path_km=max(km))


def _with_rest_of_routes(metrics: FailureMetrics, design: Design) -> FailureMetrics:
    """Add the mean restored route, where a detour replaces one span of it.

    A hit lightpath keeps the rest of its route, even where the detour doubles back along it. So
    the mean is that of the detours plus that of the rest, whichever lightpath takes which detour.
    """
    network, routes = design.network, design.route_walks
    bridges = {span_key(*span.ends) for span in design.unprotected}
    is_cut = np.repeat([span.ends not in bridges for span in network.spans], 2)
    km_of_arc = np.repeat([span.length_km or 0.0 for span in network.spans], 2)
    cuts = routes.sums(is_cut)
    units = np.array([lightpath.units for lightpath in design.lightpaths], float)
    hits = float(units @ cuts)
    if not hits:
        return metrics
    # For each route and each cut that hits it: the hops and km of the route, less those of the cut.
    rest_hops = float((units * cuts) @ (routes.hops - 1))
    rest_of_each = cuts * routes.lengths_km() - routes.sums(km_of_arc * is_cut)
    rest_km = float((units * rest_of_each)[cuts > 0].cumsum()[-1])  # In order, on any machine.
    return replace(
        metrics,
        mean_restored_hops=_plus(metrics.mean_path_hops, rest_hops / hits),
        mean_restored_km=_plus(metrics.mean_path_km, rest_km / hits),
    )


def _plus(detour: float | None, rest: float) -> float | None:
    """The sum, unless a length in either is unknown."""
    return None if detour is None or math.isnan(rest) else detour + rest
