"""Shared path protection: a row holds the most backups that any one failure starts."""

from __future__ import annotations

from pcycle_lab.schemes.paths.lightpaths import (
    LightpathQuestion,
    lightpath_terms,
    settle_for_any_path,
)
from pcycle_lab.schemes.paths.problem import BackupProblem
from pcycle_lab.schemes.scheme import Instance


def pose(instance: Instance) -> LightpathQuestion:
    """A demand for each route that can have a backup."""
    settled = settle_for_any_path(instance)
    problem = BackupProblem(**lightpath_terms(instance, "shared", settled))
    return LightpathQuestion(instance, problem, settled)
