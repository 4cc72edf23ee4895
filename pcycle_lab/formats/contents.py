"""What readers are told, and what they give back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from pcycle_lab.model.network import Network


class Role(StrEnum):
    """What a file is wanted for. A bare table of numbers could be any of these."""

    NETWORK = "network"
    TRAFFIC = "traffic"
    WORKING = "working"


@dataclass(frozen=True)
class ReadOptions:
    """Settles what a file leaves open. With None, the reader decides or refuses the file.

    A column is named by its header or, where no header has that name, by its number from 1. In a
    graph format the same options name attributes of the edges.

    Attributes:
        decimal: ``"point"`` or ``"comma"``.
        encoding: The name of a text encoding, such as ``"cp1252"``.
        length_column: The column of the spans' lengths.
        volume_column: The column of the demands' volumes, or of the working units.
        end_columns: The columns of the source and of the target.
    """

    decimal: str | None = None
    encoding: str | None = None
    length_column: str | None = None
    volume_column: str | None = None
    end_columns: tuple[str, str] | None = None


@dataclass(frozen=True)
class Request:
    """What a table is read for. Without a ``role``, the file's name is one sign of it."""

    role: Role | None
    options: ReadOptions
    file_name: str = ""


@dataclass(frozen=True)
class Demand:
    """One record as the file lists it: not merged, mirrored or rounded."""

    source: str
    target: str
    volume: float


@dataclass(frozen=True)
class Contents:
    """What was understood of a file.

    Attributes:
        format: The format's name, for people.
        network: Has no spans if the file holds only traffic.
        notes: Each decision that the reader took, once.
        order: The nodes as the file numbers them, for traffic that is matched by position. Empty if
            the file implies no order.
        columns: The column or attribute that was taken for ``source``, ``target``, ``length`` and
            ``volume``. Empty for a format that leaves no choice.
        unused: The numeric columns or attributes that were left, if none was taken for lengths.
    """

    format: str
    network: Network
    demands: tuple[Demand, ...] = ()
    notes: tuple[str, ...] = ()
    order: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict, compare=False)
    unused: tuple[str, ...] = ()
