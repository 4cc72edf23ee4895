"""Rows whose means and differences are known on paper. Nothing is solved."""

from pcycle_lab.files.runs_csv import to_csv, to_frame
from pcycle_lab.report.analysis.cells import cells_of

PATTERNS = ("distributed", "centralized")
LABELS = {
    "cost239": "COST239",
    "net2": "Net2 (stand-in: NJ LATA)",
    "net3": "Net3 (stand-in: Atlanta)",
    "net4": "Net4 (stand-in: EON)",
}
FIG2 = {
    "er_above_optimum_max": 5,
    "centralized_preselection_above_optimum": 15,
    "centralized_preselection_above_er": 10,
    "distributed_time_s": {"ilp": [1.9, 55], "er": [0.15, 2], "preselection": [0.85, 0.85]},
}
TABLE2 = {
    "redundancy": {
        "distributed": {
            "net2": {"ilp": 64.7, "er": 72.5, "ts": 71.2, "ae": 68.4},
            "net3": {"ilp": 52.8, "er": 60.6, "ts": 59.5, "ae": 55.2},
            "net4": {"ilp": 41.8, "er": 47.1, "ts": 45.8, "ae": 43.2},
        },
        "centralized": {
            "net2": {"ilp": 68.5, "er": 72.5, "ts": 83.2, "ae": 80.5},
            "net3": {"ilp": 56.5, "er": 60.2, "ts": 70.8, "ae": 68.3},
            "net4": {"ilp": 45.4, "er": 49.6, "ts": 60.9, "ae": 58.8},
        },
    },
    "er_above_optimum": [5.3, 7.8],
    "centralized_preselection_above_optimum": [12, 15],
    "centralized_preselection_above_er": [8, 10],
}
TABLE1 = {
    "cycles": [
        {"name": 1, "nodes": [1, 2, 5, 4], "clockwise": 1.0, "counter_clockwise": 0.75},
        {"name": 2, "nodes": [1, 2, 3, 6, 5, 4], "clockwise": 1.33, "counter_clockwise": 1.17},
        {"name": 3, "nodes": [2, 3, 6, 5], "clockwise": 1.0, "counter_clockwise": 1.0},
    ]
}
METHODS = [("ilp", None), ("er", None), *((m, d) for m in ("ts", "ae") for d in (False, True))]


def run(method="er", seed=0, percent=50.0, **columns):
    """One row with a design. ``model__cost`` stands for the column ``model.cost``."""
    network = columns.get("network", "cost239")
    proved = method in ("ilp", "colgen", "joint")
    row = {
        "run_id": f"{method}-{seed}",
        "network": network,
        "network_label": LABELS.get(network, network),
        "traffic": "distributed",
        "method": method,
        "seed": seed,
        "traffic.max_lightpaths": 10,
        "traffic.symmetric": False,
        "model.mode": "unidirectional",
        "model.cost": "unit",
        "model.conversion": "full",
        "model.capacity": "report",
        "wavelengths": 64,
        "fibres_requested": "auto",
        "time_limit_s": 10,
        "status": "optimal" if proved else "feasible",
        "hit_time_limit": False,
        "candidates": 3531,
        "working_units": 1000,
        "spare_units": round(10 * percent),
        "total_units": 1000 + round(10 * percent),
        "redundancy": percent / 100,
        "cost": 10 * percent,
        "lower_bound": 10 * percent if proved else None,
        "gap": 0.0 if proved else None,
        "candidates_s": 0.5,
        "solve_s": 1.0,
        "format_version": 1,
    }
    capacity = "total" if method == "joint" else "spare"
    row["objective"] = f"{capacity}_{'km' if columns.get('model__cost') == 'km' else 'units'}"
    if method in ("ts", "ae"):
        row |= {"method.count": 500, "method.directed": False}
    if method in ("ilp", "ts", "ae", "joint"):
        row |= {"solver": "cbc", "gap_target": 0.0}
    return row | {name.replace("__", "."): value for name, value in columns.items()}


def failed(row, status="no_solution", message="It got stuck. Try again."):
    results = ("spare_units", "total_units", "redundancy", "cost", "lower_bound", "gap")
    return row | dict.fromkeys(results) | {"status": status, "message": message}


def fig2_rows(seeds=3, limits=(3000, 4000, 5000, None)):
    """Rows on which claims 1 to 5 all hold, under both readings."""
    above = {
        "distributed": {"ilp": 0, "er": 4, "ts": 1, "ae": 2},
        "centralized": {"ilp": 0, "er": 4, "ts": 15, "ae": 14},
    }
    optimum = {3000: 80, 4000: 60, 5000: 50, None: 40}
    growth = {3000: 0.5, 4000: 1, 5000: 4, None: 16}
    return [
        run(
            method,
            seed,
            optimum[limit] + above[pattern][method] + 2 * seed,
            traffic=pattern,
            max_length_km=limit,
            method__directed=directed,
            candidates=100 if limit == 3000 else 3531,
            solve_s={"ilp": 2 * growth[limit], "er": 0.1 * growth[limit]}.get(method, 0.8),
        )
        for pattern in PATTERNS
        for limit in limits
        for method, directed in METHODS
        for seed in range(seeds)
    ]


def table2_rows(seeds=3):
    """Rows on which claims 6 to 8 all hold, under both readings."""
    above = {
        "distributed": {"ilp": 0, "er": 6, "ts": 4, "ae": 3},
        "centralized": {"ilp": 0, "er": 5.5, "ts": 15, "ae": 14},
    }
    return [
        run(
            method,
            seed,
            optimum + above[pattern][method] + seed,
            network=network,
            traffic=pattern,
            method__directed=directed,
            nodes=nodes,
            spans=2 * nodes,
        )
        for network, nodes, optimum in (("net2", 11, 60), ("net3", 15, 50), ("net4", 19, 40))
        for pattern in PATTERNS
        for method, directed in METHODS
        for seed in range(seeds)
    ]


def matches(row, where):
    return all(row.get(name.replace("__", ".")) == value for name, value in where.items())


def changed(rows, change, **where):
    return [change(row) if matches(row, where) else row for row in rows]


def raised(rows, points, **where):
    return changed(
        rows, lambda row: row | {"redundancy": row["redundancy"] + points / 100}, **where
    )


def cells(rows):
    return cells_of(to_frame(rows))


def saved(folder, rows):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "runs.csv").write_text(to_csv(to_frame(rows)), encoding="utf-8")
    return folder


def random_run(method, seed, percent, nodes, spans, **columns):
    size = {"network.nodes": nodes, "network.spans": spans, "nodes": nodes, "spans": spans}
    label = f"random ({nodes} nodes, {spans} spans)"
    return run(method, seed, percent, network="random", network_label=label, **size, **columns)


def density_rows():
    """ER is 6 points above the ILP. Preselection is 3 above, or keeps all of a sparse network."""
    return [
        random_run(
            method,
            seed,
            120 - 2 * spans + seed + above,
            nodes,
            spans,
            traffic=pattern,
            candidates=(400 if sparse else 900) + seed,
        )
        for nodes, spans, sparse in ((11, 17, 1), (11, 22, 0), (15, 23, 1), (15, 30, 0))
        for pattern in PATTERNS
        for method, above in {"ilp": 0, "er": 6, "ts": 3 - 3 * sparse, "ae": 3 - 3 * sparse}.items()
        for seed in range(3)
    ]


def scaling_rows():
    """ER costs 500 against a best bound of 400, and is refused at 40 nodes."""
    rows = []
    for nodes in (10, 20, 40):
        for seed in range(3):
            shared = {"nodes": nodes, "spans": 2 * nodes, "peak_memory_mb": 100 + nodes + seed}
            slow = {"status": "feasible", "lower_bound": 360, "gap": 0.2, "hit_time_limit": True}
            listing = [
                random_run("er", seed, 50, solve_s=nodes / 100, **shared),
                random_run("ilp", seed, 45, solve_s=nodes, **shared) | (slow if nodes > 10 else {}),
            ]
            if nodes == 40:
                listing = [failed(row, message="Too many cycles. Set a limit.") for row in listing]
            rows += [*listing, random_run("colgen", seed, 40, solve_s=0.2, **shared)]
    return rows


def variants_rows():
    """Each variant scales the baseline's spare units by its own factor."""
    one_fibre = {"fibres_requested": "1"}
    variants = [
        ("er", 1, {}),
        ("er", 1.2, {"traffic.symmetric": True}),
        ("er", 1.32, {"traffic.symmetric": True, "model.mode": "bidirectional"}),
        ("er", 1.05, {"model.cost": "km"}),
        ("er", 1.5, {"model.conversion": "none"}),
        ("ilp", 1, {}),
        ("joint", 0.7, {}),
        *(("er", 1, {"wavelengths": count, **one_fibre}) for count in (32, 64)),
        ("er", 1.25, {"wavelengths": 32, "model.capacity": "enforce", **one_fibre}),
        ("er", 1, {"wavelengths": 64, "model.capacity": "enforce", **one_fibre}),
        *(("er", factor, {"max_hops": hops}) for hops, factor in ((4, 2), (6, 1.4))),
    ]
    return [
        run(method, seed, factor * (40 + 10 * seed), **settings)
        | {"mean_path_hops": settings.get("max_hops", 8) - 1.5 + seed / 10, "peak_load": 30}
        for method, factor, settings in variants
        for seed in range(3)
    ]


SCHEME_PERCENT = {"pcycle": 45, "ring": 120, "span": 40, "dedicated": 150, "shared": 35, "fipp": 50}


def scheme_rows(method=None, schemes=tuple(SCHEME_PERCENT), above=0, **columns):
    """Three seeds of each scheme, by its own heuristic unless a method is named."""
    rows = []
    for scheme in schemes:
        of_cycles, percent = scheme in ("pcycle", "ring", "fipp"), SCHEME_PERCENT[scheme] + above
        own = {"scheme": scheme, "failures": "spans", "format_version": 2}
        own |= {"cycles": "all"} if of_cycles else {}
        rows += [
            run(method or ("er" if of_cycles else "greedy"), seed, percent + 2 * seed)
            | {"mean_restored_km": 900 + 150 * len(scheme) + 20 * seed}
            | own
            | {name.replace("__", "."): value for name, value in columns.items()}
            for seed in range(3)
        ]
    return rows
