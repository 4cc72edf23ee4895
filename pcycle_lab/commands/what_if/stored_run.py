"""What the row of a design's run says about reading and routing demands."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pcycle_lab import formats
from pcycle_lab.errors import InputError
from pcycle_lab.files.rows import completed
from pcycle_lab.harness.store.line_ends import digests_of
from pcycle_lab.harness.store.records import Store
from pcycle_lab.harness.store.table import listing_of
from pcycle_lab.model.network import Network
from pcycle_lab.routing.load import Routing
from pcycle_lab.routing.registry import ROUTINGS


@dataclass(frozen=True)
class StoredRun:
    """The filled cells of the row that lies beside a design. There are none without a row."""

    row: dict[str, Any]
    out: Path

    @classmethod
    def beside(cls, design_path: Path) -> StoredRun:
        """The run whose id is the design file's name, in the folder above or in the same one."""
        run_id, folder = design_path.stem, design_path.absolute().parent
        for out in (folder.parent, folder):
            if record := Store(out).read(run_id):
                return cls(completed(record.row), out)
            for row in listing_of(Store(out).table_path).rows:
                if row.get("run_id") == run_id:
                    return cls(row, out)
        return cls({}, folder)

    @property
    def read_volumes(self) -> bool:
        """Whether the run made its lightpaths from volumes, as ``traffic=file`` does."""
        return "traffic.channel" in self.row

    @property
    def chose_routes(self) -> bool:
        """Whether the method rerouted the lightpaths. Its cost then counts working units too."""
        return str(self.row.get("objective")).startswith("total")

    def options_for(self, path: Path) -> formats.ReadOptions:
        """How the run read its traffic, if ``path`` is that very file."""
        if not path.is_file() or self.row.get("traffic.digest") not in digests_of(path):
            return formats.ReadOptions()
        return self._options("traffic")

    def node_order(self, network: Network) -> tuple[str, ...] | None:
        """The order of the network's file, if it is still at hand. A design does not keep it."""
        with suppress(InputError):
            if contents := self._network_contents():
                same = contents.network.nodes == network.nodes
                return contents.order if same and contents.order else None
        return None

    def routing(self, name: str, config_dir: Path | None) -> Routing:
        """One of our routings, or the user's own with the keys that the run gave it."""
        if name in ROUTINGS and config_dir is None:
            return ROUTINGS[name]
        if config_dir is None:
            raise InputError(
                f"The routing {name} is none of {', '.join(ROUTINGS)}. Give the --config-dir that "
                "holds it, or one of these as --routing."
            )
        # Hydra is slow to load, and only one's own routing needs it.
        from pcycle_lab.harness.config.configs import Configs
        from pcycle_lab.harness.planning.expansion import expand
        from pcycle_lab.harness.planning.identity import Surroundings
        from pcycle_lab.harness.planning.traffic_input import read_routing_input

        keys = self._routing_keys() if name == self.row.get("routing") else {}
        [point] = expand({"routing": (name,), **keys}, Configs(config_dir))
        return read_routing_input(point, Surroundings(self.out, config_dir, print))[0]

    def _routing_keys(self) -> dict[str, tuple[Any, ...]]:
        """A row never says what code to run: that is for the config file."""
        keys = (name for name in self.row if name.startswith("routing.") and "._" not in name)
        return {name: (_listed(self.row[name]),) for name in keys}

    def _network_contents(self) -> formats.Contents | None:
        if "network.name" in self.row:
            return formats.load_topohub(self.row["network.name"])
        name = self.row.get("network.path")
        for path in (Path(name), self.out.parent / name) if name else ():
            if path.is_file() and self.row.get("network.digest") in digests_of(path):
                return formats.read_network(path, self._options("network"))
        return None

    def _options(self, group: str) -> formats.ReadOptions:
        names = vars(formats.ReadOptions())
        values = {name: self.row.get(f"{group}.{name}") for name in names}
        return formats.ReadOptions(**values | {"end_columns": _listed(values["end_columns"])})


def _listed(value: Any) -> Any:
    """A row holds a list as JSON."""
    if isinstance(value, str) and value.startswith("["):
        with suppress(ValueError):
            return json.loads(value)
    return value
