"""``pcycle_lab.sweep``: the harness from a notebook. ``values`` turns its arguments into axes."""

import sys
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from pcycle_lab.errors import InputError, counted, require_choice
from pcycle_lab.files.declarations import DECLARED, read_declarations
from pcycle_lab.files.runs_csv import to_frame
from pcycle_lab.harness import sweeping
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.from_python.values import overrides_of
from pcycle_lab.harness.outcomes import say_failures, say_notes
from pcycle_lab.model.kinds import TASK_KINDS, has_result


def sweep(
    out: str | Path | None = None,
    *,
    command: str = "run",
    config_dir: str | Path | None = None,
    **keys: Any,
) -> pd.DataFrame:
    """Make every combination of the keys, as ``pcycle-lab run -m`` does, and return its rows.

    Parameters:
        out: The folder that keeps the rows and designs, and whose stored runs are reused. Without
            it nothing is kept on disk.
        command: The command whose runs these are: ``"run"`` or ``"simulate"``.
        config_dir: A folder of your own config files.
        **keys: The settings. A list, a range or an array is swept, and any other value is fixed.
            Dotted keys go in as ``**{"model.cost": "km"}``. ``method``, ``traffic``, ``routing``,
            ``cycles``, ``metric`` and ``policy`` also take your own functions, and ``network``
            takes all that it does in :func:`~pcycle_lab.solve`.

    Raises:
        InputError: For bad input. A run that fails raises nothing: its row says why.
    """
    require_choice("command", command, *TASK_KINDS)
    configs = Configs(None if config_dir is None else Path(config_dir), kind=TASK_KINDS[command])
    overrides = overrides_of(keys, configs)
    if out is None and any(overrides.axes.get("write_model", ())):
        raise InputError("write_model needs a folder to write in. Give out.")
    if not isinstance(out, str | Path | None):
        raise InputError(f"out must be the path of a folder, not {out!r:.60}. Name each setting.")
    say = cache(partial(print, file=sys.stderr))
    with ExitStack() as stack:
        folder = out or Path(stack.enter_context(TemporaryDirectory()), "sweep")
        axes = overrides.axes | {"out": (str(folder),)}
        # This process may hold a user's module as it was before an edit, so it makes no run.
        swept = sweeping.sweep(axes, configs, say, launcher_words=overrides.launcher, isolated=True)
        declared = read_declarations(swept.store.out)
    records = swept.records
    for record in records:
        if record.refused and record.incomplete:
            raise InputError(record.note)
    good = sum(has_result(record.row) for record in records)
    say(f"{counted(len(records), 'run')} gave {counted(good, configs.kind.noun)}.")
    say_failures(records, say)
    say_notes(records, say)
    rows = to_frame(record.row for record in records)
    if declared:
        rows.attrs[DECLARED] = declared
    return rows
