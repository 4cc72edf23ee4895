"""The config groups, and the keys that each choice within a group has.

Every file in ``conf/GROUP/`` extends one of these classes, which gives its keys their types.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pcycle_lab.model.settings.declaration import REQUIRED, setting

_DECIMAL = "The file's decimal mark, `point` or `comma`, where the reader cannot tell."
_ENCODING = "The file's text encoding, such as `cp1252`, where the reader cannot tell."
_END_COLUMNS = "The two columns that name the ends, as `[A,B]`, where the reader cannot tell."


@dataclass
class Groups:
    """The keys that choose a file from ``conf/``."""

    network: str = setting("cost239", "The nodes and spans.")
    traffic: str = setting("distributed", "The lightpaths that the network must carry.")
    routing: str = setting("free_capacity", "How each lightpath finds its route.", added=True)
    failures: str = setting("spans", "What the design must survive.", added=True)
    cycles: str = setting("all", "The candidate cycles that a method may use.", added=True)
    method: str = setting("er", "How the design is found.")


@dataclass
class BundledNetwork:
    """A network that comes with the package, named by its config file."""


@dataclass
class StandInNetwork:
    """A network in the place of one of the letter's, which are not available."""

    source: str = setting(REQUIRED, "The bundled network that stands in, or `even` for a draw.")


@dataclass
class FileNetwork:
    """A network from the user's file."""

    path: str = setting(REQUIRED, "The file that holds the network.")
    decimal: str | None = setting(None, _DECIMAL)
    encoding: str | None = setting(None, _ENCODING)
    length_column: str | None = setting(
        None, "The column or attribute that holds the lengths.", added=True
    )
    end_columns: Any = setting(None, _END_COLUMNS, added=True)


@dataclass
class TopohubNetwork:
    """A network from the topohub package."""

    name: str = setting(REQUIRED, "Its name in TopoHub, such as `sndlib/germany50`.")


@dataclass
class RandomNetwork:
    """A seeded, 2-connected network."""

    nodes: int = setting(15, "The number of nodes.")
    spans: int | None = setting(None, "The number of spans.")
    seed: int | None = setting(None, "The seed of the network alone.")
    shape: str = setting(
        "geographic", "`geographic`, or `even` for degrees that differ by at most 1.", added=True
    )


@dataclass
class ScaledTraffic:
    """The key that all traffic has."""

    scale: float = setting(1.0, "Multiplies every demand before it is rounded up.", added=True)


@dataclass
class DemandTraffic(ScaledTraffic):
    """The keys of all traffic that is routed, a user's own included."""

    symmetric: bool | None = setting(None, "Whether each pair has the same demand both ways.")


@dataclass
class DistributedTraffic(DemandTraffic):
    """The letter's random demands between all nodes."""

    max_lightpaths: int = setting(10, "The most lightpaths that a pair of nodes can draw.")


@dataclass
class CentralizedTraffic(DistributedTraffic):
    """The letter's random demands to and from one node."""

    hub: str | None = setting(None, "The node at one end of every demand.")


@dataclass
class UniformTraffic(DemandTraffic):
    """The same demand between all nodes."""

    lightpaths: int = setting(1, "The lightpaths of every ordered pair.", added=True)


@dataclass
class GravityTraffic(DemandTraffic):
    """More demand between nodes of higher degree."""

    total: int | None = setting(None, "The lightpaths of all pairs together.", added=True)


@dataclass
class Cost239Traffic(DemandTraffic):
    """The demands that usually go with COST239."""


@dataclass
class EmbeddedTraffic(DemandTraffic):
    """The demands in the network's own file."""

    channel: float = setting(1.0, "The volume that one wavelength carries.")


@dataclass
class WorkingTraffic(ScaledTraffic):
    """Working units for each arc, from the user's file."""

    path: str = setting(REQUIRED, "The file that holds the demands or the working units.")
    decimal: str | None = setting(None, _DECIMAL)
    encoding: str | None = setting(None, _ENCODING)
    volume_column: str | None = setting(None, "The column that holds the volumes.", added=True)
    end_columns: Any = setting(None, _END_COLUMNS, added=True)


@dataclass
class FileTraffic(WorkingTraffic, EmbeddedTraffic):
    """Demands from the user's file."""


@dataclass
class Fig1Traffic(ScaledTraffic):
    """The working units of the letter's Fig. 1."""


@dataclass
class GroupFailures:
    """Span cuts, and the shared-risk groups of the user's file."""

    path: str = setting(REQUIRED, "A table `group,source,target` of the groups.", added=True)


@dataclass
class FileCycles:
    """The user's own candidate cycles."""

    path: str = setting(REQUIRED, "A file with one cycle a line.", added=True)


@dataclass
class MethodConfig:
    """A method is made by calling ``_target_`` with the other keys."""

    _target_: str = REQUIRED


@dataclass
class ErMethod(MethodConfig):
    """The keys of ``er``."""

    disjoint: bool = setting(False, "Whether a step takes several span-disjoint cycles.")
    weighted: bool = setting(
        False,
        "Whether a protected unit counts as much as its arc has units left.",
        added=True,
        schemes=("pcycle", "ring"),
    )


@dataclass
class PreselectionMethod(MethodConfig):
    """The keys of ``ts`` and ``ae``."""

    count: int = setting(500, "The most cycles that are preselected.")
    directed: bool = setting(False, "Whether each direction of a cycle counts as one.")
    share: float | None = setting(
        None, "The share of the candidates that is preselected, up to `method.count`.", added=True
    )
    cover: bool = setting(
        False, "Whether to add a cycle for each loaded arc that the set misses.", added=True
    )
    engine: str = setting("pulp", "What solves over the set: `pulp` or `colgen`.", added=True)


@dataclass
class AeMethod(PreselectionMethod):
    """The keys of ``ae``."""

    score_per: str = setting("cost", "What the score is divided by: `cost` or `km`.", added=True)


@dataclass
class ColgenMethod(MethodConfig):
    """The keys of ``colgen``."""

    pricing: str = setting("auto", "How new cycles are found: `auto`, `list`, `diagram` or `cuts`.")


@dataclass
class JointMethod(MethodConfig):
    """The keys of ``joint``."""

    paths: int = setting(3, "The shortest paths that each pair may choose from.")


CHOICES: dict[str, dict[str, type]] = {
    "network": {
        "bundled_network": BundledNetwork,
        "stand_in_network": StandInNetwork,
        "file_network": FileNetwork,
        "topohub_network": TopohubNetwork,
        "random_network": RandomNetwork,
    },
    "traffic": {
        "distributed_traffic": DistributedTraffic,
        "centralized_traffic": CentralizedTraffic,
        "uniform_traffic": UniformTraffic,
        "gravity_traffic": GravityTraffic,
        "cost239_traffic": Cost239Traffic,
        "working_traffic": WorkingTraffic,
        "file_traffic": FileTraffic,
        "embedded_traffic": EmbeddedTraffic,
        "fig1_traffic": Fig1Traffic,
    },
    "routing": {},
    "failures": {"group_failures": GroupFailures},
    "cycles": {"file_cycles": FileCycles},
    "method": {
        "method": MethodConfig,
        "er_method": ErMethod,
        "preselection_method": PreselectionMethod,
        "ae_method": AeMethod,
        "colgen_method": ColgenMethod,
        "joint_method": JointMethod,
    },
}
"""For each group, its classes under the names by which config files extend them."""
