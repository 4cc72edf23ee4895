"""The unavailability of each route, at any size. ``plain`` has the rules that these sums follow.

With u(a) the share of the time for which span a is down, and L the share of a route's lightpaths
that is down, the figure is

    Σ u(a)·L(a)  +  Σ over pairs u(a)·u(b)·(L(a, b) − L(a) − L(b))
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate, chain

import numpy as np
from scipy.sparse import csr_array

from pcycle_lab.metrics.availability.crowding import PooledPaths, crowded_out
from pcycle_lab.metrics.availability.plan import planned_paths, units_by_route, wavelength_of
from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.design import Design, Route
from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.network import Network
from pcycle_lab.model.walks import Walks
from pcycle_lab.schemes.checking.findings import Restoration, Verification
from pcycle_lab.schemes.checking.matrices import arc_matrix

_CELLS_AT_ONCE = 1 << 21  # Bounds the memory.


@in_bulk()
def route_unavailability(
    verification: Verification, down: Floats
) -> dict[Route, tuple[int, float]]:
    """The lightpaths on each route, and their mean unavailability. ``down`` is u, by span."""
    design = verification.design
    pools: defaultdict[int | None, dict[int, list[Restoration]]] = defaultdict(dict)
    for step in planned_paths(verification):
        pools[wavelength_of(step)].setdefault(id(step.ring), []).append(step)
    of_layer = _switched_end_to_end if design.anatomy.end_to_end else _restored_at_each_span
    found: dict[Route, tuple[int, float]] = {}
    for wavelength, routes in units_by_route(design).items():
        plan = list(chain.from_iterable(pools[wavelength].values()))
        paths = _pooled(design, plan, list(pools[wavelength].values()))
        figures = of_layer(design.network, routes, plan, paths, down).tolist()
        for (route, units), figure in zip(routes.items(), figures, strict=True):
            before, mean = found.get(route, (0, figure))
            found[route] = before + units, mean + (figure - mean) * units / (before + units)
    return found


def _switched_end_to_end(
    network: Network,
    routes: Counter[Route],
    plan: Sequence[Restoration],
    paths: PooledPaths,
    down: Floats,
) -> Floats:
    """A lightpath is down if its route and its backup are both cut, or if it is crowded out."""
    units = np.array(list(routes.values()), float)
    total = units * _in_series(_spans(arc_matrix(Walks.of(network, list(routes)))), down)
    if plan:
        place = {route: row for row, route in enumerate(routes)}
        row = np.array([place[step.route] for step in plan])
        on_backup = _spans(paths.arcs)
        common = paths.cuts.multiply(on_backup)  # Bridges, which no backup can avoid.
        both_cut = ((paths.cuts - common) @ down) * ((on_backup - common) @ down)
        crowded = crowded_out(paths, np.arange(len(plan)), np.zeros(len(down), int), down)[:, 0]
        protected = paths.units * (_in_series(common, down) + both_cut) + crowded / 2
        unprotected = 1 - np.bincount(row, paths.units, len(units)) / units
        total = total * unprotected + np.bincount(row, protected, len(units))
    return total / units


def _restored_at_each_span(
    network: Network,
    routes: Counter[Route],
    plan: Sequence[Restoration],
    paths: PooledPaths,
    down: Floats,
) -> Floats:
    """Each arc's lightpaths share its loss, and a route that is cut twice must survive twice."""
    on_route = arc_matrix(Walks.of(network, list(routes)))
    working = np.maximum(1.0, np.array(list(routes.values()), float) @ on_route)
    spans, span_of = np.arange(len(down)), np.arange(len(working)) // 2

    # By arc and by the other span that is cut: the shares of the arc's units that are lost.
    severed, crowded = np.zeros((2, len(working), len(down)))
    unprotected = np.ones(len(working))
    if plan:
        row = np.array([network.arc_index[step.arc] for step in plan])
        by_arc = csr_array((paths.units, (row, np.arange(len(plan)))), (len(working), len(plan)))
        unprotected -= by_arc.sum(axis=1) / working
        severed = (by_arc @ _spans(paths.arcs)).toarray() / working[:, None]
        crowded[: row.max() + 1] = crowded_out(paths, row, spans, np.ones(len(down)))
        crowded /= working[:, None]
    of_arc = down[span_of] * (unprotected + ((severed + crowded / 2) * down).sum(axis=1))

    # Where both spans lie on the route, a lightpath that is lost at both was counted twice.
    if_first = (unprotected[:, None] + severed) * down
    if_later = if_first + crowded * down
    at_both = if_first[:, span_of] * if_later[:, span_of].T / 2
    np.fill_diagonal(at_both, 0.0)
    figures: Floats = on_route @ of_arc - _within_routes(on_route, at_both)
    return figures


def _in_series(spans: csr_array, down: Floats) -> Floats:
    """The figure of each row's spans, if the cut of any of them takes a lightpath down."""
    total: Floats = spans @ down
    return total - (total**2 - spans @ down**2) / 2


def _within_routes(on_route: csr_array, by_two_arcs: Floats) -> Floats:
    """For each route, the sum of a table over all ordered pairs of its arcs."""
    step = max(1, _CELLS_AT_ONCE // len(by_two_arcs))
    batches = (on_route[start : start + step] for start in range(0, on_route.shape[0], step))
    return np.concatenate([some.multiply(some @ by_two_arcs).sum(axis=1) for some in batches])


def _pooled(
    design: Design, plan: Sequence[Restoration], pools: Sequence[Sequence[Restoration]]
) -> PooledPaths:
    network, spare = design.network, design.spare_by_arc()
    return PooledPaths(
        _spans(arc_matrix(Walks.of(network, [step.route for step in plan]))),
        arc_matrix(Walks.of(network, [step.path for step in plan])),
        np.array([step.units for step in plan], float),
        [0, *accumulate(map(len, pools))],
        [pool[0].ring.copies if pool[0].ring else 0 for pool in pools],
        np.array([spare[arc] for arc in network.arcs], float),
    )


def _spans(arcs: csr_array) -> csr_array:
    """The same paths by spans."""
    paths, arc_count = arcs.shape
    lists = arcs.data, arcs.indices // 2, arcs.indptr
    return csr_array(lists, (paths, arc_count // 2))
