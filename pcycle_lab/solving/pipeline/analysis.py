"""What is measured on a verified design. None of it may cost the design."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from pcycle_lab.errors import cause_of, plain_interrupts
from pcycle_lab.model.design import Route
from pcycle_lab.model.result import Result, saying
from pcycle_lab.schemes.metrics import path_metrics, with_dual_cuts
from pcycle_lab.schemes.verification import Verification


@dataclass(frozen=True)
class Evidence:
    """A design's verification, and the lightpaths on each route if the traffic was routed."""

    verification: Verification
    routes: Mapping[Route, int] | None


def analysed(result: Result, evidence: Evidence) -> Result:
    """``result`` with every measure. One that fails leaves its values empty, and a message."""
    for subject, measure in _ANALYSES.items():
        try:
            with plain_interrupts():
                result = measure(result, evidence)
        except Exception as error:
            result = saying(
                result,
                f"The analysis of {subject} failed, so its columns are empty ({cause_of(error)}).",
            )
    return result


def _paths(result: Result, evidence: Evidence) -> Result:
    return replace(result, failures=path_metrics(evidence.verification, evidence.routes))


def _dual_cuts(result: Result, evidence: Evidence) -> Result:
    return replace(result, failures=with_dual_cuts(result.failures, evidence.verification))


_ANALYSES: dict[str, Callable[[Result, Evidence], Result]] = {
    "protection paths": _paths,
    "dual cuts": _dual_cuts,
}
