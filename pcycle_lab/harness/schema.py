"""The types of the config keys. Their defaults are in ``conf/``."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from omegaconf import MISSING

from pcycle_lab.options import Options

GROUPS = ("network", "traffic", "method")


@dataclass
class RunConfig(Options):
    network: Any = MISSING
    traffic: Any = MISSING
    method: Any = MISSING
    out: str = MISSING
    recompute: bool = MISSING
    measure_memory: bool = MISSING


@dataclass
class BundledNetwork:
    pass


@dataclass
class StandInNetwork:
    source: str = MISSING


@dataclass
class _File:
    path: str = MISSING
    decimal: str | None = None
    encoding: str | None = None


@dataclass
class FileNetwork(_File):
    pass


@dataclass
class TopohubNetwork:
    name: str = MISSING


@dataclass
class RandomNetwork:
    nodes: int = MISSING
    spans: int | None = None
    seed: int | None = None


@dataclass
class DistributedTraffic:
    max_lightpaths: int = MISSING
    symmetric: bool | None = None


@dataclass
class CentralizedTraffic(DistributedTraffic):
    hub: str | None = None


@dataclass
class WorkingTraffic(_File):
    pass


@dataclass
class EmbeddedTraffic:
    channel: float = MISSING
    symmetric: bool | None = None


@dataclass
class FileTraffic(_File, EmbeddedTraffic):
    pass


@dataclass
class Fig1Traffic:
    pass


@dataclass
class MethodConfig:
    _target_: str = MISSING


@dataclass
class ErMethod(MethodConfig):
    disjoint: bool = MISSING


@dataclass
class PreselectionMethod(MethodConfig):
    count: int = MISSING
    directed: bool = MISSING


@dataclass
class ColgenMethod(MethodConfig):
    pricing: str = MISSING


@dataclass
class JointMethod(MethodConfig):
    paths: int = MISSING


@dataclass
class ExperimentConfig:
    """One artefact. Each of ``sweep``, ``quick`` and ``cases`` maps keys to override values."""

    title: str = MISSING
    kind: str = "sweep"
    """Which figures, tables and claims are made of its rows."""
    sweep: dict[str, Any] = field(default_factory=dict)
    cases: list[dict[str, Any]] = field(default_factory=list)
    """If there are any, the sweep runs once with each."""
    quick: dict[str, Any] = field(default_factory=dict)
    keeps: list[str] = field(default_factory=list)
    """Keys that users' overrides leave alone while other experiments run beside this one."""
    published: dict[str, Any] = field(default_factory=dict)


SCHEMAS = {
    "run": RunConfig,
    "bundled_network": BundledNetwork,
    "stand_in_network": StandInNetwork,
    "file_network": FileNetwork,
    "topohub_network": TopohubNetwork,
    "random_network": RandomNetwork,
    "distributed_traffic": DistributedTraffic,
    "centralized_traffic": CentralizedTraffic,
    "working_traffic": WorkingTraffic,
    "file_traffic": FileTraffic,
    "embedded_traffic": EmbeddedTraffic,
    "fig1_traffic": Fig1Traffic,
    "method": MethodConfig,
    "er_method": ErMethod,
    "preselection_method": PreselectionMethod,
    "colgen_method": ColgenMethod,
    "joint_method": JointMethod,
    "experiment": ExperimentConfig,
}
