"""The one way to verify a design, whatever its scheme."""

from __future__ import annotations

from collections.abc import Callable

from pcycle_lab.model.design import Design
from pcycle_lab.schemes.checking.findings import Aftermath, Findings, Restoration, Verification
from pcycle_lab.schemes.checking.rules import malformed, over_limits
from pcycle_lab.schemes.dedicated import verification as dedicated
from pcycle_lab.schemes.fipp import verification as fipp
from pcycle_lab.schemes.pcycle import verification as pcycle
from pcycle_lab.schemes.ring import verification as ring
from pcycle_lab.schemes.shared import verification as shared
from pcycle_lab.schemes.span import verification as span

__all__ = ["Aftermath", "Restoration", "Verification", "verify"]

_CHECKS: dict[str, Callable[[Design], Findings]] = {
    "pcycle": pcycle.check,
    "ring": ring.check,
    "span": span.check,
    "dedicated": dedicated.check,
    "shared": shared.check,
    "fipp": fipp.check,
}


def verify(design: Design) -> Verification:
    """Play every failure that the design must survive, and hold it to its own limits.

    Where a span's units have a choice, they take the shortest protection path that is still
    free: by hops, then by km.
    """
    if faults := list(malformed(design)):
        return Verification(tuple(faults), (), design)
    faults, restorations = _CHECKS[design.scheme](design)
    return Verification((*faults, *over_limits(design)), tuple(restorations), design)
