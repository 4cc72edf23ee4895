"""Cutting each span in turn, and going the long way round the rings that run over it."""

from pcycle_lab.model.design import Design
from pcycle_lab.schemes.checking.findings import Findings
from pcycle_lab.schemes.checking.rules import spare_unlike_cycles
from pcycle_lab.schemes.pcycle.verification import cut_each_span


def check(design: Design) -> Findings:
    """A ring protects an arc only if it runs against it, so that the way round is all the rest."""
    faults, restorations = cut_each_span(design, straddling=False)
    return [*faults, *spare_unlike_cycles(design)], restorations
