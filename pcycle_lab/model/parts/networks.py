"""The ways to come by a network. ``conf/network/`` has a file for each bundled one."""

from dataclasses import dataclass
from typing import Any

from pcycle_lab.model.parts import files
from pcycle_lab.model.parts.part import Part, part
from pcycle_lab.model.setting import REQUIRED, setting

Part("network", "bundled", "resolving.networks:bundled")


@part("network", "stand_in", "resolving.networks:bundled")
@dataclass(frozen=True)
class StandInKeys:
    """A network in the place of one of the letter's, which are not available."""

    source: str = setting(
        REQUIRED, "The bundled network that stands in, or `even` for a draw.", told="swept"
    )


@part("network", "file", "resolving.networks:from_file")
@dataclass(frozen=True)
class FileNetworkKeys:
    """A file in any format of docs/reference/formats.md."""

    path: str = files.path_setting("The file that holds the network.", "Network file")
    decimal: str | None = files.reading_setting(files.DECIMAL)
    encoding: str | None = files.reading_setting(files.ENCODING)
    length_column: str | None = files.reading_setting(
        "The column or attribute that holds the lengths.", added=True, typed_as="text"
    )
    end_columns: Any = files.reading_setting(files.END_COLUMNS, added=True, typed_as="pair")


@part("network", "topohub", "resolving.networks:from_topohub")
@dataclass(frozen=True)
class TopohubKeys:
    """A network of the topohub package, such as sndlib/germany50."""

    name: str = setting(
        REQUIRED, "Its name in TopoHub, such as `sndlib/germany50`.", typed_as="text", told="swept"
    )


@part("network", "random", "resolving.networks:at_random")
@dataclass(frozen=True)
class RandomKeys:
    """A seeded, 2-connected network."""

    nodes: int = setting(
        15, "The number of nodes.", heading="Nodes", phrase="{} nodes", told="always"
    )
    spans: int | None = setting(
        None, "The number of spans.", null="1.75 spans a node",
        heading="Spans", phrase="{} spans", told="always",
    )  # fmt: skip
    seed: int | None = setting(
        None, "The seed of the network alone.", null="the run's seed",
        heading="Network seed", phrase="network seed {}", told="swept",
    )  # fmt: skip
    shape: str = setting(
        "geographic", "`geographic`, or `even` for degrees that differ by at most 1.", added=True,
        heading="Shape", phrase="{} shape",
    )  # fmt: skip
