"""The kinds of task that the harness carries, and the settings and columns of them all."""

from collections.abc import Mapping
from typing import Any

from pcycle_lab.errors import InputError
from pcycle_lab.model.kinds.design import DESIGN
from pcycle_lab.model.kinds.kind import TaskKind
from pcycle_lab.model.kinds.simulation import SIMULATION

TASK_KINDS = {kind.command: kind for kind in [DESIGN, SIMULATION]}

COMMAND = "command"
"""The column that names a row's kind. A design's row has none, as in every release."""

SETTINGS = {key: one for kind in TASK_KINDS.values() for key, one in kind.settings.items()}
SETTINGS |= DESIGN.settings
"""Each setting by its key. Where kinds give a key different defaults, this has a design's."""

RESULTS = {name: one for kind in TASK_KINDS.values() for name, one in kind.results.items()}
"""Each result by its column."""


def kind_of(row: Mapping[str, Any]) -> TaskKind:
    """The kind of task that made a row."""
    command = row.get(COMMAND) or DESIGN.command
    if command not in TASK_KINDS:
        raise InputError(f"A row is of the command {command!r:.40}. Upgrade to read it.")
    return TASK_KINDS[command]


def has_result(row: Mapping[str, Any]) -> bool:
    """Whether the run ended well: for a design, with a verified one."""
    return row["status"] in kind_of(row).good_statuses
