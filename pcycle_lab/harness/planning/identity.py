"""What tells one run from another, gathered from each of its inputs."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.store.run import digest
from pcycle_lab.model.column import Column
from pcycle_lab.model.kinds import SETTINGS


@dataclass
class Identity:
    """What an input adds to its runs.

    Attributes:
        settings: Its setting columns.
        implied: Those of the columns that stay out of ``run_id``, because the first release did not
            record them and they are at their default.
        depends: The state of each file and piece of code that it rests on.
        files: Its input files by key, as typed.
        twins: For each such file's digest, the digests of the same text with any line ends.
        libraries: The versions of the libraries that its own code imports.
        columns: The results that its own code adds to the rows.
    """

    settings: dict[str, Any] = field(default_factory=dict)
    implied: set[str] = field(default_factory=set)
    depends: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    twins: dict[str, list[str]] = field(default_factory=dict)
    libraries: dict[str, str] = field(default_factory=dict)
    columns: dict[str, Column] = field(default_factory=dict)

    @classmethod
    def of_group(cls, point: Point, group: str) -> Identity:
        """The group's choice and its keys. A user's key is theirs even if it is named like ours."""
        identity = cls()
        identity.record(group, point.values[group])
        for name, value in point.under(group).items():
            key = f"{group}.{name}"
            if key in point.declared:
                identity.record(key, value)
            elif not name.startswith("_") or key in point.overridden:
                identity.record_own(key, value)
        return identity

    @classmethod
    def joined(cls, parts: Sequence[Identity]) -> Identity:
        """The identity of a run with all these inputs."""
        whole = cls()
        for part in parts:
            for name, gathered in vars(whole).items():
                gathered.update(getattr(part, name))
        return whole

    def record(self, key: str, value: Any, *, added: bool = False) -> None:
        """Note one of our settings. ``added`` says that the first release did not, for this run."""
        setting = SETTINGS[key]
        column = setting.column or key
        self.record_own(column, value)
        if (setting.added or added) and value == setting.default:
            self.implied.add(column)

    def record_own(self, column: str, value: Any) -> None:
        """Note any value under a column. None is an empty cell."""
        if value is not None:
            self.settings[column] = json.dumps(value) if isinstance(value, list) else value

    @property
    def run_id(self) -> str:
        """A digest of the settings, which is the same in every release."""
        return digest({k: value for k, value in self.settings.items() if k not in self.implied})

    @property
    def own_code_columns(self) -> dict[str, str]:
        """The row's account of the user's code: one digest of it all, and its libraries."""
        own = {k: state for k, state in self.depends.items() if k.startswith(("own ", "library "))}
        if not own:
            return {}
        versions = (f"{name} {version}" for name, version in sorted(self.libraries.items()))
        return {"own_code_digest": digest(own), "own_libraries": ", ".join(versions)}
