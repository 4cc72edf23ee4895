"""What a method can do and what it asks of the run around it, read from its attributes."""

from dataclasses import dataclass, fields

from pcycle_lab.model.parts.schemes import COVERING, posing


@dataclass(frozen=True)
class Traits:
    """A method states only those that differ. The defaults suit a heuristic over listed cycles.

    Attributes:
        uses: Which of the settings ``solver``, ``gap`` and ``time_limit_s`` it reads.
        listing: When all cycles are listed for it: ``always``, ``if_possible`` or ``never``.
        reroutes: Whether it chooses the working routes too, so that their cost counts.
        runs_highs: Whether it calls HiGHS whatever ``solver`` says.
        schemes: The protection schemes whose problems it solves.
        needs_lengths: The setting for which it needs the spans' lengths, or "" if it needs none.
    """

    uses: frozenset[str] = frozenset({"time_limit_s"})
    listing: str = "always"
    reroutes: bool = False
    runs_highs: bool = False
    schemes: frozenset[str] = posing(COVERING)
    needs_lengths: str = ""


def traits_of(method: object) -> Traits:
    """The traits that ``method`` states as attributes, and the defaults of the others."""
    stated = (field.name for field in fields(Traits) if hasattr(method, field.name))
    return Traits(**{name: getattr(method, name) for name in stated})
