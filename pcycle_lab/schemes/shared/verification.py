"""Playing each failure, and lighting the backups of the lightpaths that it hits."""

from itertools import pairwise

import numpy as np

from pcycle_lab.model.design import Design
from pcycle_lab.schemes.checking.findings import Findings
from pcycle_lab.schemes.checking.lightpaths import LightpathCheck
from pcycle_lab.schemes.checking.rules import lacking_spare


def check(design: Design) -> Findings:
    """The backups that one failure starts must fit in the spare units together."""
    lightpaths = LightpathCheck(design)
    damage = lightpaths.damage
    faults = list(lightpaths.faults(can_have_backup=lightpaths.some_path_survives))
    restorations = [lightpaths.restoration(entry) for entry in lightpaths.switched()]

    # A backup is started by each span of its route, so its arcs are numbered only once.
    network = design.network
    arcs = [np.array([network.arc_index[arc] for arc in pairwise(s.path)]) for s in restorations]
    started: list[list[int]] = [[] for _ in damage.failures]
    for number, step in enumerate(restorations):
        for index in damage.hitting(step.route):
            started[index].append(number)
    units, hops = np.array([(s.units, s.hops) for s in restorations], np.int64).reshape(-1, 2).T
    spare = design.spare_by_arc()
    for failure, lit in zip(damage.failures, started, strict=True):
        if lit:
            needed = np.zeros(len(network.arcs), np.int64)
            np.add.at(needed, np.concatenate([arcs[n] for n in lit]), units[lit].repeat(hops[lit]))
            faults += lacking_spare(zip(network.arcs, needed.tolist(), strict=True), spare, failure)
    return faults, restorations
