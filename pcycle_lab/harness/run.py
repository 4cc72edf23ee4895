"""One run as plain data that can travel to a worker, and what comes back."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pcycle_lab.network import Arc, Network
from pcycle_lab.options import Options


@dataclass(frozen=True)
class Traffic:
    """Either a ``pattern`` to draw from, or given ``lightpaths``, or given ``working`` units."""

    pattern: str | None = None
    hub: str | None = None
    max_lightpaths: int = 0
    symmetric: bool = False
    lightpaths: Mapping[Arc, int] | None = None
    working: Mapping[Arc, int] | None = None


@dataclass(frozen=True, eq=False)
class Run:
    """Input files were read when the sweep was planned, so a later edit cannot reach a run.

    Attributes
    ----------
    settings
        The row's setting columns, which are the run's identity.
    depends
        A digest of each file and each piece of code that the result rests on.
    network_seed
        If set, the network is a random one of ``network``'s size, drawn with this seed.
    """

    run_id: str
    settings: dict[str, Any]
    depends: Mapping[str, str]
    provenance: Mapping[str, Any]
    network: Network
    network_seed: int | None
    traffic: Traffic
    method: Mapping[str, Any]
    options: Options

    @property
    def network_key(self) -> str:
        return f"{self._key('network')} {self.network_seed}"

    @property
    def cycles_key(self) -> str:
        return self.network_key + self._key("max_length_km", "max_hops", "max_cycles")

    @property
    def load_key(self) -> str:
        routing = ("traffic", "seed", "wavelengths", "fibres", "model.mode", "model.conversion")
        return self.network_key + self._key(*routing)

    def _key(self, *prefixes: str) -> str:
        return repr([item for item in self.settings.items() if item[0].startswith(prefixes)])

    def row(self, **results: Any) -> dict[str, Any]:
        return {"run_id": self.run_id, **self.settings, **self.provenance, **results}


@dataclass(frozen=True)
class Finished:
    """A run's row and its design file's text. ``refused`` marks a fault of the input."""

    row: dict[str, Any]
    design: str | None = None
    refused: bool = False


def digest(content: Any) -> str:
    """A short fingerprint of bytes, or of anything that JSON can hold."""
    data = content if isinstance(content, bytes) else json.dumps(content, sort_keys=True).encode()
    return hashlib.sha256(data).hexdigest()[:16]
