"""The traffic patterns, and the other ways to come by demands or working units."""

from dataclasses import dataclass
from typing import Any

from pcycle_lab.model.parts import files
from pcycle_lab.model.parts.part import part
from pcycle_lab.model.setting import setting


@dataclass(frozen=True)
class ScaledKeys:
    """The key that all traffic has."""

    scale: float = setting(
        1.0, "Multiplies every demand before it is rounded up.", added=True,
        heading="Traffic scale", phrase="demands × {}",
    )  # fmt: skip


@dataclass(frozen=True)
class DemandKeys(ScaledKeys):
    """The keys of all traffic that is routed, a user's own included."""

    symmetric: bool | None = setting(
        None,
        "Whether each pair has the same demand both ways.",
        null="yes in a bidirectional design, and else no",
        phrases={True: "symmetric", False: "asymmetric"},
    )


@part("traffic", "distributed", "traffic.patterns:Distributed")
@dataclass(frozen=True)
class DistributedKeys(DemandKeys):
    """0 to max_lightpaths for every ordered pair of nodes."""

    max_lightpaths: int = setting(
        10, "The most lightpaths that a pair of nodes can draw.",
        heading="Most lightpaths a pair", phrase="up to {} lightpaths a pair",
    )  # fmt: skip


@part("traffic", "centralized", "traffic.patterns:Centralized")
@dataclass(frozen=True)
class CentralizedKeys(DistributedKeys):
    """0 to max_lightpaths to and from one hub."""

    hub: str | None = setting(
        None, "The node at one end of every demand.", typed_as="text",
        null="the node of highest degree, ties by name",
        heading="Hub", phrase="hub {}", told="always",
    )  # fmt: skip


@part("traffic", "uniform", "traffic.patterns:Uniform")
@dataclass(frozen=True)
class UniformKeys(DemandKeys):
    """The same demand for every ordered pair of nodes."""

    lightpaths: int = setting(
        1, "The lightpaths of every ordered pair.", added=True,
        heading="Lightpaths a pair", phrase="{} lightpaths a pair",
    )  # fmt: skip


@part("traffic", "gravity", "traffic.patterns:Gravity")
@dataclass(frozen=True)
class GravityKeys(DemandKeys):
    """Demands in proportion to the product of the two nodes' degrees."""

    total: int | None = setting(
        None, "The lightpaths of all pairs together.", null="5 for each ordered pair", added=True,
        heading="Lightpaths in all", phrase="{} lightpaths", told="swept",
    )  # fmt: skip


@part("traffic", "cost239", "resolving.traffic:of_cost239")
@dataclass(frozen=True)
class Cost239Keys(DemandKeys):
    """The usual COST239 demands: 176 lightpaths each way."""


@part("traffic", "working", "resolving.traffic:working_from_file", phrase="given working units")
@dataclass(frozen=True)
class WorkingKeys(ScaledKeys):
    """Working units per arc (source,target,units). Nothing is routed."""

    path: str = files.path_setting(
        "The file that holds the demands or the working units.", "Traffic file"
    )
    decimal: str | None = files.reading_setting(files.DECIMAL)
    encoding: str | None = files.reading_setting(files.ENCODING)
    volume_column: str | None = files.reading_setting(
        "The column that holds the volumes.", added=True, typed_as="text"
    )
    end_columns: Any = files.reading_setting(files.END_COLUMNS, added=True, typed_as="pair")


@part("traffic", "embedded", "resolving.traffic:embedded")
@dataclass(frozen=True)
class VolumeKeys(DemandKeys):
    """The demands that come with the network."""

    channel: float = setting(1.0, "The volume that one wavelength carries.", told="swept")


@part("traffic", "file", "resolving.traffic:demands_from_file", phrase="demands from a file")
@dataclass(frozen=True)
class FileTrafficKeys(WorkingKeys, VolumeKeys):
    """Demands from a list or a matrix."""


@part("traffic", "fig1", "resolving.traffic:of_fig1")
@dataclass(frozen=True)
class Fig1Keys(ScaledKeys):
    """A reconstruction of the working units in the letter's Fig. 1."""
