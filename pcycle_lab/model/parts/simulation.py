"""The choices of a simulation: its spectrum, its policy, and the envelope of its p-cycles."""

from dataclasses import dataclass
from typing import Any

from pcycle_lab.model.parts.files import path_setting
from pcycle_lab.model.parts.part import Part, part
from pcycle_lab.model.setting import setting

MODULATIONS = ((625, 50), (1250, 37.5), (2500, 25), (None, 12.5))
"""The reach in km, where None is any, and the Gb/s in one slot."""

Part(
    "spectrum", "wavelengths", "simulation.spectrum:Wavelengths",
    "A lightpath takes one wavelength on each arc.", label="Wavelengths", phrase="fixed grid",
)  # fmt: skip


@part("spectrum", "slots", "simulation.spectrum:Slots", label="Slots", phrase="elastic")
@dataclass(frozen=True)
class SlotKeys:
    """A lightpath takes a block of adjacent slots, the same on each arc."""

    slots: int = setting(
        320, "The slots on each arc.", heading="Slots", phrase="{} slots", told="always"
    )
    guard: int = setting(
        1, "The slots that each block adds as a guard.", heading="Guard slots", phrase="guard {}"
    )
    min_gbps: int = setting(
        25, "The lowest bit rate of a request.", heading="Lowest bit rate (Gb/s)",
        phrase="from {} Gb/s",
    )  # fmt: skip
    max_gbps: int = setting(
        100, "The highest bit rate of a request.", heading="Highest bit rate (Gb/s)",
        phrase="up to {} Gb/s",
    )  # fmt: skip
    modulations: Any = setting(
        MODULATIONS, "Each one's reach in km, or null for any, and its Gb/s in one slot.",
        typed_as="table", heading="Modulations", phrase="modulations {}", told="swept",
    )  # fmt: skip


@dataclass(frozen=True)
class PolicyKeys:
    """The keys of every policy, a user's own included. They say which routes it is offered."""

    paths: int = setting(
        5, "The routes of each pair, and the backups of each route.", of_method=True,
        reserved=True,
        heading="Routes a pair", phrase="{} routes a pair", phrases={1: "1 route a pair"},
    )  # fmt: skip
    order: str = setting(
        "km", "What makes a route short: `km` or `hops`.", of_method=True, reserved=True,
        heading="Routes by", phrase="routes by {}",
    )  # fmt: skip


Part(
    "policy", "first_fit", "simulation.policies:FirstFit",
    "The first route that fits, and its lowest free block.", PolicyKeys,
    label="First fit", phrase="first fit", look=("black", "o"),
)  # fmt: skip
Part(
    "policy", "lowest_fit", "simulation.policies:LowestFit",
    "The lowest free block of any route.", PolicyKeys,
    label="Lowest fit", phrase="lowest fit", look=("blue", "s"),
)  # fmt: skip
Part(
    "policy", "random_fit", "simulation.policies:RandomFit",
    "The first route that fits, and any of its free blocks.", PolicyKeys,
    label="Random fit", phrase="random fit", look=("vermilion", "^"),
)  # fmt: skip

Part(
    "envelope", "auto", "simulation.envelope.auto:AutoEnvelope",
    "Cycles that are designed for the traffic pattern.",
)  # fmt: skip


@part("envelope", "file", "resolving.simulation:envelope_from_file", phrase="cycles from a file")
@dataclass(frozen=True)
class FileEnvelopeKeys:
    """The cycles of a saved p-cycle design, with conversion."""

    path: str = path_setting("A design file of the scheme `pcycle`.", "Envelope file")
