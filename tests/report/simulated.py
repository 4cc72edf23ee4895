"""Rows of simulations whose figures are known on paper. Nothing is simulated."""

COUNTED = 100_000


def simulated(scheme="none", load=100, blocked=1000, seed=0, **columns):
    """One row, whose interval is a tenth of the blocking either way. ``a__b`` stands for a.b."""
    blocking = blocked / COUNTED
    row = {
        "run_id": f"{scheme}-{load}-{seed}",
        "command": "simulate",
        "network": "cost239",
        "network_label": "COST239",
        "traffic": "uniform",
        "traffic.symmetric": False,
        "spectrum": "wavelengths",
        "policy": "first_fit",
        "policy.paths": 5,
        "policy.order": "km",
        "envelope": "auto" if scheme == "pcycle" else None,
        "seed": seed,
        "scheme": scheme,
        "load_erlang": load,
        "holding": "exponential",
        "requests": COUNTED,
        "warmup": "auto",
        "wavelengths": 64,
        "model.mode": "unidirectional",
        "model.conversion": "full",
        "status": "simulated",
        "rough": blocked < 100,
        "counted": COUNTED,
        "blocked": blocked,
        "blocking": blocking,
        "blocking_low": 0.9 * blocking if blocked else None,
        "blocking_high": 1.1 * blocking if blocked else None,
        "utilisation": 0.5,
        "simulate_s": 0.1,
        "format_version": 3,
    }
    return row | {name.replace("__", "."): value for name, value in columns.items()}
