"""What an experiment's file sets to no effect, so that its author can be told."""

from collections.abc import Container

from pcycle_lab.harness.config.experiments import Experiment
from pcycle_lab.model.kinds.kind import ROLE
from pcycle_lab.networks.bundled import STAND_INS

_OF_THE_COMMAND = ("out", "recompute")


def idle_keys(experiment: Experiment, meaningful: Container[str]) -> dict[str, str]:
    """Why each such key is ignored. ``meaningful`` are the keys that some run had a use for."""
    config, idle = experiment.config, {}
    if config.published and config.kind == "sweep":
        idle["published"] = "only the kinds of experiment that compare with a paper show them"
    networks = {name for axes in experiment.sweeps for name in axes.get("network", ())}
    if config.stand_in and networks.isdisjoint(STAND_INS):
        idle["stand_in"] = f"it is for network={' or '.join(STAND_INS)}"
    for keys in (config.sweep, *config.cases, config.timed or {}):
        for key in keys:
            if key in _OF_THE_COMMAND:
                idle[key] = "it belongs on the command line"
            elif key.startswith("hydra"):
                idle[key] = "where a sweep runs is chosen on the command line"
            elif key != ROLE and key not in meaningful:
                idle[key] = "it has a meaning in none of the runs"
    return idle
