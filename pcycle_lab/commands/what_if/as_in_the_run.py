"""Reading and routing other demands as the run of a design did with its own."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from pcycle_lab import formats
from pcycle_lab.errors import InputError
from pcycle_lab.harness.store.line_ends import digests_of
from pcycle_lab.harness.store.stored_run import StoredRun
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import Model
from pcycle_lab.model.parts import PARTS
from pcycle_lab.resolving.context import Context
from pcycle_lab.resolving.networks import resolve_network
from pcycle_lab.resolving.resolver import resolve_routing
from pcycle_lab.routing.load import Routing


def options_for(run: StoredRun, path: Path) -> formats.ReadOptions:
    """How the run read its traffic, if ``path`` is that very file."""
    if not path.is_file() or run.row.get("traffic.digest") not in digests_of(path):
        return formats.ReadOptions()
    return _options(run, "traffic")


def node_order(run: StoredRun, network: Network) -> tuple[str, ...] | None:
    """The order of the network's file, if it is still at hand. A design does not keep it."""
    contents = None
    with suppress(InputError):
        if "network.name" in run.row:
            contents = formats.load_topohub(run.row["network.name"])
        elif "network.path" in run.row:
            file = run.file("network.path", None)
            contents = formats.read_network(file, _options(run, "network"))
    return contents.order or None if contents and contents.network.nodes == network.nodes else None


def routing_named(run: StoredRun, name: str, config_dir: Path | None, network: Network) -> Routing:
    """One of our routings, or the user's own with the keys that the run gave it."""
    if config_dir is None:
        if name not in PARTS["routing"]:
            raise InputError(
                f"The routing {name} is none of {', '.join(PARTS['routing'])}. Give the "
                "--config-dir that holds it, or one of these as --routing."
            )
        return resolve_routing(name)
    # Hydra is slow to load, and only one's own routing needs it.
    from pcycle_lab.harness.config.configs import Configs
    from pcycle_lab.harness.planning.expansion import expand
    from pcycle_lab.harness.planning.inputs import Inputs

    row = run.row if name == run.row.get("routing") else {}
    # A row never says what code to run: that is for the config file.
    keys = {k: (_listed(v),) for k, v in row.items() if k.startswith("routing.") and "._" not in k}
    [point] = expand({"routing": (name,), **keys}, Configs(config_dir))
    inputs = Inputs(run.store.out, config_dir, print)
    context = Context(resolve_network(network), 0, Model())
    return inputs.part(point, "routing", resolve_routing, context)[0]


def _options(run: StoredRun, group: str) -> formats.ReadOptions:
    values = {name: run.row.get(f"{group}.{name}") for name in vars(formats.ReadOptions())}
    return formats.ReadOptions(**values | {"end_columns": _listed(values["end_columns"])})


def _listed(value: Any) -> Any:
    """A row holds a list as JSON."""
    if isinstance(value, str) and value.startswith("["):
        with suppress(ValueError):
            return json.loads(value)
    return value
