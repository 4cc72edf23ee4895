"""What a metric is, and how one is applied without risk to the design."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Protocol

from pcycle_lab.errors import InputError, cause_of, plain_interrupts, tidy_message
from pcycle_lab.model.network import Network
from pcycle_lab.schemes.verification import Verification


class TakenColumnError(InputError):
    """A user's metric has a column of a name that rows already use."""


@dataclass(frozen=True)
class Measured:
    """A metric's value in each of its columns, and what a reader of them should know."""

    values: Mapping[str, float | None] = field(default_factory=dict)
    note: str = ""
    failed: bool = False


class Metric(Protocol):
    """A way to say what a design is worth. ``needs_routes`` rules out ``traffic=working``."""

    needs_routes: ClassVar[bool]

    def check(self, network: Network) -> None:
        """Refuse at once a network on which nothing can be measured."""

    def measure(self, verification: Verification) -> Measured:
        """Measure a design that passed verification."""


@dataclass(frozen=True)
class NoMetric:
    """The default, which adds no column."""

    needs_routes: ClassVar[bool] = False

    def check(self, network: Network) -> None:
        """It works on every network."""

    def measure(self, verification: Verification) -> Measured:
        """Nothing."""
        return Measured()


def measured(metric: Metric, verification: Verification) -> Measured:
    """Apply ``metric``. If it fails, the note says why. Only TakenColumnError is raised."""
    try:
        with plain_interrupts():
            return metric.measure(verification)
    except TakenColumnError:
        raise
    except Exception as error:
        cause = tidy_message(str(error)) if isinstance(error, InputError) else cause_of(error)
        return failure(cause)


def failure(cause: str) -> Measured:
    """What a metric leaves if it gives no values."""
    return Measured(note=f"The metric's columns are empty. {cause.removesuffix('.')}.", failed=True)
