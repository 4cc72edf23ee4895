"""What tells one run from another, gathered from each of its inputs."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from pcycle_lab.errors import readable
from pcycle_lab.files.rows import COLUMN_OF
from pcycle_lab.harness.config.targets import Configured
from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.store.inputs import KnownInputs
from pcycle_lab.harness.store.line_ends import digests_of
from pcycle_lab.harness.store.own_code import survey
from pcycle_lab.harness.store.records import Store
from pcycle_lab.harness.store.run import digest
from pcycle_lab.model.settings.catalogue import SETTINGS

_Input = TypeVar("_Input")


@dataclass
class Identity:
    """What an input adds to its runs.

    Attributes
    ----------
    settings
        Its setting columns.
    implied
        Those of the columns that stay out of ``run_id``, because the first release did not
        record them and they are at their default.
    depends
        The state of each file and piece of code that it rests on.
    files
        Its input files by key, as typed.
    twins
        For the digest of each of those files, the digests of the same text with any line ends.
    libraries
        The versions of the libraries that its own code imports.
    """

    settings: dict[str, Any] = field(default_factory=dict)
    implied: set[str] = field(default_factory=set)
    depends: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    twins: dict[str, list[str]] = field(default_factory=dict)
    libraries: dict[str, str] = field(default_factory=dict)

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
    def joined(cls, parts: Iterable[Identity]) -> Identity:
        """The identity of a run with all these inputs."""
        whole = cls()
        for part in parts:
            whole.settings |= part.settings
            whole.implied |= part.implied
            whole.depends |= part.depends
            whole.files |= part.files
            whole.twins |= part.twins
            whole.libraries |= part.libraries
        return whole

    def record(self, key: str, value: Any, *, added: bool = False) -> None:
        """Note one of our settings. ``added`` says that the first release did not, for this run."""
        setting, column = SETTINGS[key], COLUMN_OF[key]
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


@dataclass(frozen=True)
class Surroundings:
    """Where a sweep is planned. ``say`` hears each decision about an input."""

    out: Path
    config_dir: Path | None
    say: Callable[[str], None]
    _read: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, key: Hashable, read: Callable[[], _Input]) -> _Input:
        """What ``read`` gives, for the first of the sweep's runs that asks with this key."""
        if key not in self._read:
            self._read[key] = read()
        found: _Input = self._read[key]
        return found

    def add_file(self, identity: Identity, group: str, typed: str) -> None:
        """Make the file of ``GROUP.path`` part of ``identity``."""
        path = input_path(typed)
        twins = self.once(("digests", path), lambda: digests_of(path))
        # A file that has changed only its line ends keeps the digest, and so the ids, of its rows.
        content = self._known_inputs.digest_among(twins) or twins[0]
        identity.twins[content] = [content, *twins]
        try:
            place = os.path.relpath(path.absolute(), self.out.absolute())
        except ValueError:  # On another drive.
            place = str(path.absolute())
        # Rows get published, so they hold the file's name but not its folder.
        identity.settings |= {f"{group}.path": readable(path.name), f"{group}.digest": content}
        identity.depends[f"file {digest(place)}"] = content
        identity.files[f"{group}.path"] = typed

    @cached_property
    def _known_inputs(self) -> KnownInputs:
        return KnownInputs(Store(self.out))

    def add_code(self, identity: Identity, point: Point, group: str) -> Configured:
        """The object that the group's ``_target_`` names. Own code becomes part of ``identity``."""
        configured = Configured(group, point.target_config(group))
        if configured.own_targets():
            for folder in (Path.cwd(), self.config_dir):
                if folder and str(folder.resolve()) not in sys.path:
                    sys.path.append(str(folder.resolve()))
        configured.make()  # Any fault in the config shows before the first run.
        own = survey(configured, self.config_dir, self.out)
        identity.depends |= own.depends
        identity.libraries |= own.libraries
        if own.depends:
            # Rows of this choice are out of date once its file names other code.
            choice = identity.settings.get(f"{group}._target_", point.values[group])
            identity.depends[f"own {group} {choice}"] = configured.__name__
        return configured


def input_path(typed: str) -> Path:
    """A path as the user typed it, with ``~`` for their home."""
    return Path(os.path.expanduser(typed))  # noqa: PTH111  Leaves an unknown ~name alone.
