"""Composing configs with Hydra, from the package's folders and a user's own."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from hydra import version
from hydra.core.config_store import ConfigStore
from hydra.core.utils import setup_globals
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from pcycle_lab.errors import InputError, did_you_mean
from pcycle_lab.harness.config.hydra_internals import config_loader, keys_in_file
from pcycle_lab.harness.config.schema import SCHEMAS
from pcycle_lab.model.kinds import DESIGN, SETTINGS
from pcycle_lab.model.kinds.kind import TaskKind

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel holds conf/ and experiments/ inside the package, a checkout beside it.
_ROOT = _PACKAGE if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent
# Matches "title: Table II"
_TITLE = re.compile(r"""^title: *(["']?)(?P<text>.*?)\1 *$""", re.MULTILINE)
_FIRST_COMMENT = re.compile(r"# (?P<text>.*)")  # Matches "# One sentence."

PRESET = "experiment"
"""The group of Hydra's ``+experiment=NAME``: a user's files of settings for the whole config."""


class Configs:
    """Hydra's config loader, apart from its global state. ``folder`` is searched first.

    ``primary`` names the config that the runs of ``kind`` start from, as ``--config-name`` does.
    """

    def __init__(
        self, folder: Path | None = None, primary: str | None = None, kind: TaskKind = DESIGN
    ) -> None:
        if folder is not None and not folder.is_dir():
            raise InputError(f"--config-dir {folder} is not a folder.")
        self.folder, self.primary, self.kind = folder, primary or kind.config, kind
        version.setbase("1.3")
        setup_globals()
        for name, schema in SCHEMAS.items():
            ConfigStore.instance().store(group="schema", name=name, node=schema)
        folders = {"experiments": _ROOT}
        if folder is not None:
            folders["user"] = folder.resolve()
        self._folders = [*reversed(folders.values()), _ROOT / "conf"]
        self.loader = config_loader(_ROOT / "conf", folders)
        self._choices: dict[str, list[str]] = {}
        self._composed: dict[tuple[str, ...], DictConfig] = {}
        if self.primary != kind.config:
            self._require_primary()

    def choices(self, group: str) -> list[str]:
        """The names of a group's files, such as ``er`` and ``ilp`` for ``method``."""
        if group not in self._choices:
            self._choices[group] = self.loader.get_group_options(group)
        return self._choices[group]

    def keys_in(self, group: str, choice: str) -> list[str]:
        """The keys that one file sets. Reading it alone is far quicker than composing."""
        return keys_in_file(self.loader, f"{group}/{choice}.yaml")

    def description(self, group: str, choice: str) -> str:
        """The ``title`` in a choice's file, or else the comment on its first line, if any."""
        file = self.file(f"{group}/{choice}.yaml")
        text = file.read_text("utf-8", errors="replace") if file else ""
        found = _TITLE.search(text) or _FIRST_COMMENT.match(text)
        return found["text"] if found else ""

    def require_choice(self, group: str, choice: object) -> None:
        """Refuse a name that the group lacks, and offer the nearest that it has."""
        known = self.choices(group)
        if choice not in known:
            hint = did_you_mean(str(choice), known) or f" Choose from {', '.join(known)}."
            if f"{group}.path" in SETTINGS and Path(str(choice)).suffix:
                hint = f" For a file, write {group}=file {group}.path={choice}."
            kind = "experiment" if group == "experiments" else group
            raise InputError(f"There is no {kind} {choice!r}.{hint}")

    def compose(self, overrides: Sequence[str], name: str | None = None) -> DictConfig:
        """Composing is slow, so equal requests share one config. Copy it before any change."""
        name = name or self.primary
        if (key := (name, *overrides)) not in self._composed:
            self._composed[key] = self._compose(overrides, name)
        return self._composed[key]

    def preset(self, axes: Mapping[str, Sequence[object]]) -> list[str]:
        """The override that loads the one preset of ``axes``, if they have any."""
        if PRESET not in axes:
            return []
        (name,) = axes[PRESET]
        if name not in self.choices(PRESET):
            known = [*self.choices(PRESET), *self.choices("experiments")]
            raise InputError(
                f"There is no experiment {name!r}.{did_you_mean(str(name), known)} Your own is "
                f"DIR/{PRESET}/{name}.yaml, with --config-dir DIR."
            )
        file = self.file(f"{PRESET}/{name}.yaml")
        if file and b"@package _global_" not in file.read_bytes():
            raise InputError(f"{PRESET}/{name}.yaml must begin with `# @package _global_`.")
        is_listed = PRESET in self.compose([]).hydra.runtime.choices
        return [f"{'' if is_listed else '+'}{PRESET}={name}"]

    def file(self, name: str) -> Path | None:
        """The file of this name in the first of the folders that has one."""
        return next((folder / name for folder in self._folders if (folder / name).is_file()), None)

    def _require_primary(self) -> None:
        if not self.file(f"{self.primary}.yaml"):
            raise InputError(
                f"There is no config {self.primary}.yaml. Name its folder with --config-dir."
            )
        if OmegaConf.get_type(self.compose([])) is not SCHEMAS[self.kind.command]:
            raise InputError(
                f"{self.primary}.yaml must extend the package's config, with "
                f"`defaults: [{self.kind.config}, _self_]`."
            )

    def _compose(self, overrides: Sequence[str], name: str) -> DictConfig:
        try:
            return self.loader.load_configuration(name, list(overrides), RunMode.RUN)
        except (HydraException, OmegaConfBaseException, YAMLError, ValueError) as error:
            causes = [error, error.__cause__] if error.__cause__ else [error]
            text = " ".join(" ".join(str(cause).strip().splitlines()[:2]) for cause in causes)
            raise InputError(" ".join(text.split())) from None
