"""Whether the proofs behind the redundancies finished, and whether other runs agree with them."""

from collections.abc import Iterator, Sequence

from pcycle_lab.errors import counted
from pcycle_lab.model.kinds import has_result
from pcycle_lab.report.analysis.cells import Cell, all_runs, by_instance
from pcycle_lab.report.analysis.runs import RunRow, was_stopped
from pcycle_lab.report.letter.results import is_proof, is_timed, proved_method
from pcycle_lab.report.text import labels

_TOLERANCE = 1e-9
_WHICH_CYCLES = (
    "cycles",
    "cycles.digest",
    "method.count",
    "method.share",
    "method.directed",
    "method.cover",
    "method.score_per",
)


def proof_faults(cells: Sequence[Cell]) -> list[str]:
    """A sentence for each proof that ended unproved, and each run that contradicts a proof."""
    faults = [_unproved(run) for run in all_runs(filter(is_proof, cells)) if not is_settled(run)]
    for proof, other, same_cycles in _comparable_runs(cells):
        if is_settled(proof) and _contradicts(other, proof, same_cycles):
            faults.append(
                f"{_named(other)} has {_outcome(other)}, but {_named(proof)} proved "
                f"{_outcome(proof)}. One of the two is wrong."
            )
    return faults


def agreement(cells: Sequence[Cell]) -> str:
    """How many proofs finished, and how many of them PuLP's solver repeated."""
    proofs = all_runs(filter(is_proof, cells))
    text = f"{sum(map(is_settled, proofs)):,} of {counted(len(proofs), 'proof')} finished."
    timed = {run["run_id"] for run in all_runs(filter(is_timed, cells))}
    repeated = {
        other["run_id"]: not _contradicts(other, proof, same_cycles)
        for proof, other, same_cycles in _comparable_runs(cells)
        if same_cycles and other["run_id"] in timed and is_least(other) and is_least(proof)
    }
    if timed:
        text += (
            f" Of {counted(len(timed), 'run')} through PuLP, {len(repeated):,} proved an "
            f"optimum too, and {sum(repeated.values()):,} of those have the same cost."
        )
    return text


def solver_failures(cells: Sequence[Cell]) -> str:
    """Where PuLP's solver used up its time and found no design at all, or "" if nowhere."""
    places, failed_runs = [], []
    for cell in filter(is_timed, cells):
        failed = [run for run in cell.runs.values() if was_stopped(run) and not has_result(run)]
        if failed:
            names = [n for n in ("method", "network", "traffic", "max_length_km") if cell[n]]
            seeds = f"{len(failed)} of {counted(len(cell.runs), 'seed')}"
            places.append(f"{labels.describe(cell.pick(names))} ({seeds})")
            failed_runs += failed
    if not places:
        return ""
    solvers = labels.listed(str(run["solver"]).upper() for run in failed_runs)
    limits = labels.listed(f"{run['time_limit_s']:g} s" for run in failed_runs)
    return (
        f"Through PuLP, {solvers} found no design at all within {limits} for "
        f"{labels.listed(places)}. Those runs give no redundancy."
    )


def is_least(run: RunRow) -> bool:
    """Whether the run's cost is proved least over the cycles that its method may use."""
    return bool(run["status"] == "optimal" or (has_result(run) and run["set_proved"]))


def is_settled(run: RunRow) -> bool:
    """Whether no machine could give another answer: a least cost, or that there is no design."""
    if run["status"] == "no_solution":
        # With its list of cycles in hand and time to spare, only a short preselection ends so.
        preselected = run["method"] != "colgen" and run["candidates"] is not None
        return preselected and not was_stopped(run)
    return is_least(run) or run["status"] == "infeasible"


def _comparable_runs(cells: Sequence[Cell]) -> Iterator[tuple[RunRow, RunRow, bool]]:
    """Each proof with every run that its optimum bounds, and whether both have the same cycles."""
    for rivals in by_instance(cells):
        for proof in filter(is_proof, rivals):
            over_all_cycles = proof["method"] == "colgen" and proof["cycles"] in (None, "all")
            for other in rivals:
                same_cycles = _cycles_of(other) == _cycles_of(proof)
                if other is not proof and (same_cycles or over_all_cycles):
                    for seed in sorted(proof.runs.keys() & other.runs.keys()):
                        yield proof.runs[seed], other.runs[seed], same_cycles


def _cycles_of(cell: Cell) -> tuple[object, ...]:
    return proved_method(cell), *cell.key(_WHICH_CYCLES)


def _contradicts(other: RunRow, proof: RunRow, same_cycles: bool) -> bool:
    if other["objective"] != proof["objective"]:
        return False  # A method that chooses its own routes solves another problem.
    if not has_result(proof):
        return has_result(other)
    optimum, slack = proof["cost"], _TOLERANCE * proof["cost"]
    if has_result(other) and other["cost"] < optimum - slack:
        return True
    if not same_cycles:
        return False
    bound = other["cost"] if is_least(other) else other["lower_bound"]
    return other["status"] == "infeasible" or (bound is not None and bound > optimum + slack)


def _unproved(run: RunRow) -> str:
    cause = "at its time limit" if run["hit_time_limit"] else f"as {run['status']}"
    return f"{_named(run)} ended unproved {cause}, with {_outcome(run)}."


def _named(run: RunRow) -> str:
    where = {name: run[name] for name in ("method", "traffic", "max_length_km", "seed")}
    return (
        f"run {run['run_id']} ({run['network_label'] or run['network']}, {labels.describe(where)})"
    )


def _outcome(run: RunRow) -> str:
    text = f"the cost {run['cost']:,.12g}" if has_result(run) else "no design"
    if run["lower_bound"] is not None and not is_least(run):
        text += f" and the bound {run['lower_bound']:,.12g}"
    return text
