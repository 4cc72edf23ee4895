"""Playing each failure, and lighting the backups of the lightpaths that it hits."""

from pcycle_lab.model.design import Design, Route
from pcycle_lab.schemes.checking.findings import Findings
from pcycle_lab.schemes.checking.lightpaths import LightpathCheck
from pcycle_lab.schemes.checking.rules import lacking_spare


def check(design: Design) -> Findings:
    """The backups that one failure starts must fit in the spare units together."""
    lightpaths = LightpathCheck(design)
    damage = lightpaths.damage
    faults = list(lightpaths.faults(can_have_backup=lightpaths.some_path_survives))
    restorations = [lightpaths.restoration(entry) for entry in lightpaths.switched()]

    started: list[list[tuple[Route, int]]] = [[] for _ in damage.failures]
    for step in restorations:
        for index in damage.hitting(step.route):
            started[index].append((step.path, step.units))
    spare = design.spare_by_arc()
    for failure, lit in zip(damage.failures, started, strict=True):
        faults += lacking_spare(lit, spare, failure)
    return faults, restorations
