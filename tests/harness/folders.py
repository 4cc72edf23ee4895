"""Looking into, and tampering with, the folder ``out``."""

from dataclasses import replace
from pathlib import Path

from pcycle_lab import read_runs
from pcycle_lab.harness.store.records import Record
from pcycle_lab.harness.store.run import Finished


def superseded(column="seed"):
    """One column of all the rows that were set aside."""
    files = sorted(Path("out").glob("superseded/*/runs.csv"))
    return [value for file in files for value in read_runs(file)[column]]


def change_depends(changes):
    """Make every record rest on another state. None removes a name."""
    for file in Path("out/store").glob("*.json"):
        record = Record.from_json(file.read_bytes())
        depends = {k: v for k, v in (record.depends | changes).items() if v}
        file.write_text(replace(record, depends=depends).to_json())


def failed(run):
    return Finished(run.row(status="error", message="not today", hit_time_limit=False))
