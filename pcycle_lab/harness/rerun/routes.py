"""Routing a stored run's traffic again, for a design file that lists no lightpaths."""

from dataclasses import replace
from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import parse_overrides
from pcycle_lab.harness.designs.job import DesignJob
from pcycle_lab.harness.planning.planner import Planner
from pcycle_lab.harness.rerun.command import arguments_for, input_keys
from pcycle_lab.harness.store.stored_run import StoredRun
from pcycle_lab.model.design import Design
from pcycle_lab.model.kinds.design import counts_working_capacity
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.checking.rules import working_unlike_routes
from pcycle_lab.solving.pipeline.instance import loaded

_OF_THE_ROUTES = {"network", "traffic", "routing", "seed", "model", "wavelengths"}
_OF_THE_ROUTES |= {"fibres_requested", "protection_fibres"}


def routed_again(design: Design, stored: StoredRun, config_dir: Path | None) -> Design:
    """The design with its run's lightpaths, or an InputError that says why they are unknown.

    A user's own traffic or routing is run only from the ``config_dir`` that they name.
    """
    _require_routed(stored)
    # A row never says what code to run: that is for the config file.
    row = {
        k: v for k, v in stored.row.items() if k.split(".")[0] in _OF_THE_ROUTES and "._" not in k
    }
    files = {key: str(_input(stored, key)) for key in input_keys(row)}
    configs = Configs(config_dir)
    axes = parse_overrides(arguments_for(row, files, configs), configs, sweep=False).axes
    (run,) = Planner(configs, say=lambda _: None).plan([axes], stored.store.out).runs
    job = run.task
    assert isinstance(job, DesignJob)
    task = replace(job.task, network=job.draw()) if job.draw else job.task
    topology = Topology(task.network)
    routed = replace(
        design, lightpaths=loaded(task, topology).lightpaths(topology, task.options.model)
    )
    if not routed.lightpaths or any(working_unlike_routes(routed)):
        raise InputError("Routing its run's traffic again gives other working units.")
    return routed


def _require_routed(stored: StoredRun) -> None:
    if not stored.row:
        raise InputError("No row of its run lies beside it, by which to route again.")
    if "routing" not in stored.row:
        raise InputError("Its run was given working units, and routed nothing.")
    if counts_working_capacity(stored.row):
        raise InputError("Its method chose the routes, so only making the run again gives them.")


def _input(stored: StoredRun, key: str) -> Path:
    try:
        return stored.file(key, None)
    except InputError:
        raise InputError(
            f"To route again, put {stored.row[key]} beside runs.csv as its run read it."
        ) from None
