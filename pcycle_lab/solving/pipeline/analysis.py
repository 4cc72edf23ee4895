"""What is measured on a verified design. None of it may cost the design."""

from collections.abc import Callable
from dataclasses import replace

from pcycle_lab.errors import cause_of, plain_interrupts
from pcycle_lab.metrics.in_failures import path_metrics, with_dual_cuts
from pcycle_lab.metrics.metric import Metric, measured
from pcycle_lab.model.result import Result, saying
from pcycle_lab.schemes.verification import Verification


def analysed(result: Result, verification: Verification, metric: Metric) -> Result:
    """``result`` with every measure. One that fails leaves its values empty, and a message."""
    for subject, measure in _ANALYSES.items():
        try:
            with plain_interrupts():
                result = measure(result, verification)
        except Exception as error:
            result = saying(
                result,
                f"The analysis of {subject} failed, so its columns are empty ({cause_of(error)}).",
            )
    worth = measured(metric, verification)
    return saying(replace(result, metrics=worth.values), worth.note)


def _paths(result: Result, verification: Verification) -> Result:
    return replace(result, failures=path_metrics(verification))


def _dual_cuts(result: Result, verification: Verification) -> Result:
    return replace(result, failures=with_dual_cuts(result.failures, verification))


_ANALYSES: dict[str, Callable[[Result, Verification], Result]] = {
    "protection paths": _paths,
    "dual cuts": _dual_cuts,
}
