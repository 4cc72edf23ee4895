"""Shared path protection: a row holds the most backups that any one failure starts."""

from pcycle_lab.schemes.paths.lightpaths import (
    LightpathQuestion,
    lightpath_problem,
    settle_for_any_path,
)
from pcycle_lab.schemes.question import Instance


def pose(instance: Instance) -> LightpathQuestion:
    """A demand for each route that can have a backup."""
    settled = settle_for_any_path(instance)
    return LightpathQuestion(instance, lightpath_problem(instance, settled), settled)
