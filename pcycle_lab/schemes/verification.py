"""The one way to verify a design, whatever its scheme."""

from collections.abc import Callable

from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.design import Design
from pcycle_lab.model.parts.part import load
from pcycle_lab.model.parts.schemes import SCHEMES
from pcycle_lab.schemes.checking.findings import Aftermath, Findings, Restoration, Verification
from pcycle_lab.schemes.checking.rules import malformed, over_limits, working_unlike_routes

__all__ = ["Aftermath", "Restoration", "Verification", "verify"]


@in_bulk()
def verify(design: Design) -> Verification:
    """Play every failure that the design must survive, and hold it to its own limits.

    Where a span's units have a choice, they take the shortest protection path that is still
    free: by hops, then by km.
    """
    if faults := list(malformed(design)):
        return Verification(tuple(faults), (), design)
    check: Callable[[Design], Findings] = load(SCHEMES[design.scheme].check)
    faults, restorations = check(design)
    faults = [*working_unlike_routes(design), *faults, *over_limits(design)]
    return Verification(tuple(faults), tuple(restorations), design)
