"""Dedicated path protection: a row holds every backup that runs over it."""

from dataclasses import replace

import numpy as np

from pcycle_lab.schemes.paths.lightpaths import (
    LightpathQuestion,
    lightpath_problem,
    settle_for_any_path,
)
from pcycle_lab.schemes.question import Instance


def pose(instance: Instance) -> LightpathQuestion:
    """The demands of ``shared``, but with nothing to share."""
    settled = settle_for_any_path(instance)
    problem = lightpath_problem(instance, settled)
    # The real failures say what a backup must avoid. Its capacity is counted as if one failure
    # hit every lightpath.
    all_at_once = (np.zeros(1, np.int32),) * len(problem.routes)
    return LightpathQuestion(instance, replace(problem, hits=all_at_once, failure_count=1), settled)
