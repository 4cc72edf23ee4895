"""One run as plain data that can travel to a worker, and what comes back."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pcycle_lab.harness.config.targets import Configured
    from pcycle_lab.model.network import Network
    from pcycle_lab.model.options import Options
    from pcycle_lab.solving.pipeline.task import Task


@dataclass(frozen=True, eq=False)
class Run:
    """Input files were read when the sweep was planned, so a later edit cannot reach a run.

    Attributes
    ----------
    settings
        The row's setting columns, which are the run's identity.
    depends
        The state of each file, library and piece of code that the result rests on.
    provenance
        The row's columns that say what computes it.
    draw
        If set, it makes the run's own random network, and ``task.network`` is only of that size.
    files
        The input files by the keys that name them, as they were typed.
    twins
        For the digest of each input file, its ``digests_of``: they all stand for the same input.
    config_dir
        The user's config folder, if there is one.
    """

    run_id: str
    settings: dict[str, Any]
    depends: Mapping[str, str]
    provenance: Mapping[str, Any]
    task: Task
    method: Configured
    draw: Callable[[], Network] | None
    files: Mapping[str, str]
    twins: Mapping[str, Sequence[str]]
    config_dir: Path | None

    @property
    def options(self) -> Options:
        """The settings that belong to no config group."""
        return self.task.options

    @property
    def network_key(self) -> str:
        """Equal for runs on the same network."""
        return self._key("network") + repr(self.draw and getattr(self.draw, "args", None))

    @property
    def load_key(self) -> str:
        """Equal for runs with the same routed lightpaths."""
        capacity = ("wavelengths", "fibres", "protection_fibres", "model.mode", "model.conversion")
        return self.network_key + self._key("traffic", "routing", "seed", *capacity)

    @property
    def cycles_key(self) -> str:
        """Equal for runs with the same candidate cycles."""
        key = self.network_key + self._key("cycles", "max_length_km", "max_hops", "max_cycles")
        if self.task.cycles.follows_load:
            key += self.load_key + self._key("model.cost", "scheme")
        return key

    def _key(self, *prefixes: str) -> str:
        return repr([item for item in self.settings.items() if item[0].startswith(prefixes)])

    def row(self, **results: Any) -> dict[str, Any]:
        """The run's row, with the given results."""
        return {"run_id": self.run_id, **self.settings, **self.provenance, **results}


@dataclass(frozen=True)
class Finished:
    """A run's row and its design file's text.

    ``refused`` marks a fault of the input. A ``provisional`` one has its verified design, and is
    what stands if the process ends while that design is analysed.
    """

    row: dict[str, Any]
    design: str | None = None
    refused: bool = False
    provisional: bool = False


def digest(content: Any) -> str:
    """A short fingerprint of bytes, or of anything that JSON can hold."""
    data = content if isinstance(content, bytes) else json.dumps(content, sort_keys=True).encode()
    return hashlib.sha256(data).hexdigest()[:16]
