"""Playing each failure, and lighting the backups of the lightpaths that it hits."""

import numpy as np

from pcycle_lab.model.design import Design
from pcycle_lab.schemes.checking.findings import Findings
from pcycle_lab.schemes.checking.lightpaths import LightpathCheck
from pcycle_lab.schemes.checking.matrices import arc_matrix
from pcycle_lab.schemes.checking.rules import lacking_spare


def check(design: Design) -> Findings:
    """The backups that one failure starts must fit in the spare units together."""
    lightpaths = LightpathCheck(design)
    damage = lightpaths.damage
    faults = list(lightpaths.faults(can_have_backup=lightpaths.some_path_survives))

    network, spare = design.network, design.spare_by_arc()
    units = np.array([entry.units for entry in design.lightpaths], np.int64)
    taken = arc_matrix(design.backup_walks)
    taken.data *= (units * lightpaths.is_switched).repeat(design.backup_walks.hops)
    needed = (lightpaths.hits.T.tocsr() @ taken).toarray()  # By failure and arc.
    for failure, arc in np.argwhere(needed > [spare[arc] for arc in network.arcs]).tolist():
        lit = network.arcs[arc], int(needed[failure, arc])
        faults += lacking_spare([lit], spare, damage.failures[failure])
    return faults, lightpaths.restorations()
