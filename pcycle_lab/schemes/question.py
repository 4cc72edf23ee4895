"""How a scheme turns a loaded network into problems, and their outcomes into a design."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from pcycle_lab.model.design import Design, Limits
from pcycle_lab.model.failures import FailureSet
from pcycle_lab.model.method import Outcome, Posed
from pcycle_lab.model.options import Model
from pcycle_lab.model.parts.part import load
from pcycle_lab.model.parts.schemes import Scheme
from pcycle_lab.model.topology import Topology
from pcycle_lab.routing.load import Load
from pcycle_lab.schemes.pcycle.candidates import Candidates

Layer = int | None
"""A part of the network that is designed by itself: a wavelength, or None for all of it."""


@dataclass(frozen=True, eq=False)
class Instance:
    """A loaded network that is to be protected. Its arrays are shared among runs.

    Attributes:
        working_capacity: The working units that an arc's fibres hold, whether or not spare counts.
        reroutes: Whether the method will choose the working routes anew.
    """

    scheme: Scheme
    topology: Topology
    load: Load
    model: Model
    limits: Limits
    failures: FailureSet
    candidates: Candidates
    working_capacity: int
    reroutes: bool = False


class Question(Protocol):
    """An instance as one scheme poses it. It judges outcomes by data that no method can reach."""

    @property
    def layers(self) -> list[Layer]:
        """The parts that are designed one by one: ``[None]`` where nodes convert wavelengths."""

    def is_empty(self, layer: Layer) -> bool:
        """Whether there is nothing to design. The outcome is then ``Outcome({})``, with no call."""

    def obstacle(self) -> Outcome | None:
        """An outcome without a design, if it is plain before any search that there is none."""

    def problem(self, layer: Layer) -> Posed:
        """A fresh problem for a method, which may change its arrays."""

    def cost(self, layer: Layer, outcome: Outcome) -> float:
        """The objective of the outcome's design, or infinity if it has none."""

    def round_up(self, layer: Layer, bound: float) -> float:
        """The least cost that a design can have at or above ``bound``."""

    def design(self, outcomes: Mapping[Layer, Outcome]) -> Design:
        """The design that the layers' outcomes make together, not yet verified."""


def pose(instance: Instance) -> Question:
    """The question that methods are to answer for ``instance``."""
    question: Question = load(instance.scheme.code)(instance)
    return question
