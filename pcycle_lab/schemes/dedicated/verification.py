"""Checking that each backup survives what hits its route, with all backups lit at once."""

from pcycle_lab.model.design import Design
from pcycle_lab.schemes.checking.findings import Findings
from pcycle_lab.schemes.checking.lightpaths import LightpathCheck
from pcycle_lab.schemes.checking.rules import lacking_spare


def check(design: Design) -> Findings:
    """If the spare units hold every backup together, they hold those of any one failure."""
    lightpaths = LightpathCheck(design)
    needed = design.backup_walks.units_on_arcs([entry.units for entry in design.lightpaths])
    lit = zip(design.network.arcs, needed[0].tolist(), strict=True)
    faults = [
        *lightpaths.faults(can_have_backup=lightpaths.some_path_survives),
        *lacking_spare(lit, design.spare_by_arc(), "with every backup lit"),
    ]
    return faults, lightpaths.restorations()
