"""What readers are told, and what they give back."""

from dataclasses import dataclass

from pcycle_lab.network import Network


@dataclass(frozen=True)
class ReadOptions:
    """Settles what a file leaves open.

    Attributes
    ----------
    decimal
        ``"point"`` or ``"comma"``. None decides from the file, and refuses what is ambiguous.
    encoding
        The name of a text encoding. None detects it.
    """

    decimal: str | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class Demand:
    """One record as the file lists it: not merged, mirrored or rounded."""

    source: str
    target: str
    volume: float


@dataclass(frozen=True)
class Contents:
    """What was understood of a file.

    Attributes
    ----------
    format
        The format's name, for people.
    network
        Has no spans if the file holds only traffic.
    notes
        Each decision that the reader took, once.
    order
        The nodes as the file numbers them, for traffic that is matched by position. Empty if the
        file implies no order.
    """

    format: str
    network: Network
    demands: tuple[Demand, ...] = ()
    notes: tuple[str, ...] = ()
    order: tuple[str, ...] = ()
