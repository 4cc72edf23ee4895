"""The protection schemes."""

from dataclasses import dataclass

from pcycle_lab.errors import require_choice
from pcycle_lab.model.parts.part import Part


@dataclass(frozen=True)
class ProblemType:
    """What the methods of a scheme receive. A method that solves it serves every such scheme.

    Attributes:
        heuristic: The method that a run takes if it names none.
        takes_candidates: Whether it is a covering program over candidate cycles, so that the keys
            ``cycles`` and ``write_model`` have a meaning.
        conversions, capacities: The ``model.conversion`` and ``model.capacity`` that it takes.
    """

    name: str
    heuristic: str
    takes_candidates: bool = False
    conversions: tuple[str, ...] = ("full",)
    capacities: tuple[str, ...] = ("report",)


COVERING = ProblemType("Problem", "er", True, ("full", "none"), ("report", "enforce"))
BACKUPS = ProblemType("BackupProblem", "greedy")
FIPP = ProblemType("FippProblem", "er")


@dataclass(frozen=True)
class Anatomy:
    """What the designs of one scheme are made of.

    Attributes:
        cycles: Spare capacity is copies of cycles.
        straddling: A cycle protects the spans that straddle it.
        detours: The design lists the paths round each span.
        end_to_end: Whole lightpaths are switched to backups, and not the units of a cut span.
        version: That of the design file. From 2 on, both directions of everything are listed.
    """

    cycles: bool = False
    straddling: bool = False
    detours: bool = False
    end_to_end: bool = False
    version: int = 2


@dataclass(frozen=True)
class Terms:
    """A drawing's words for the scheme, a cycle, the path switched to, and what is switched."""

    scheme: str
    cycle: str = "cycle"
    path: str = "protection path"
    unit: str = "unit"
    off_cycle: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Scheme(Part):
    """A way to protect working units.

    Its ``code`` poses a ``Question`` for an ``Instance``, and ``check`` names its verifier.
    """

    group: str = "scheme"
    name: str
    code: str
    check: str
    problem: ProblemType
    anatomy: Anatomy
    terms: Terms

    def __post_init__(self) -> None:
        super().__post_init__()
        SCHEMES[self.name] = self

    @property
    def failure_sets(self) -> tuple[str, ...]:
        """The values of ``failures`` that it takes. Only a whole lightpath can avoid a node."""
        return ("spans", "nodes", "groups") if self.anatomy.end_to_end else ("spans",)


SCHEMES: dict[str, Scheme] = {}
"""Each scheme that can be designed, by name."""

SIMULATED_SCHEMES = ("none", "dedicated", "shared", "pcycle")


def scheme_named(name: str) -> Scheme:
    """The scheme of that name, or an InputError that lists them."""
    require_choice("scheme", name, *SCHEMES)
    return SCHEMES[name]


def posing(*problems: ProblemType) -> frozenset[str]:
    """The names of the schemes that pose one of these problems."""
    return frozenset(name for name, scheme in SCHEMES.items() if scheme.problem in problems)


Part("scheme", "none", "", label="Unprotected", look=("sky", "X"))
Scheme(
    name="pcycle",
    label="p-Cycles",
    look=("blue", "o"),
    code="schemes.pcycle.question:CoveringQuestion",
    check="schemes.pcycle.verification:check",
    problem=COVERING,
    anatomy=Anatomy(cycles=True, straddling=True, version=1),
    terms=Terms("p-Cycle protection", "p-cycle", off_cycle="straddling span"),
)
Scheme(
    name="ring",
    label="Rings",
    look=("orange", "s"),
    code="schemes.pcycle.question:CoveringQuestion",
    check="schemes.ring.verification:check",
    problem=COVERING,
    anatomy=Anatomy(cycles=True),
    terms=Terms("Ring protection", "ring"),
)
Scheme(
    name="span",
    label="Span restoration",
    look=("green", "^"),
    code="schemes.span.question:SpanQuestion",
    check="schemes.span.verification:check",
    problem=BACKUPS,
    anatomy=Anatomy(detours=True),
    terms=Terms("Span restoration", path="restoration path"),
)
Scheme(
    name="dedicated",
    label="Dedicated path",
    look=("black", "v"),
    code="schemes.dedicated.question:pose",
    check="schemes.dedicated.verification:check",
    problem=BACKUPS,
    anatomy=Anatomy(end_to_end=True),
    terms=Terms("Dedicated path protection", path="backup path", unit="lightpath"),
)
Scheme(
    name="shared",
    label="Shared path",
    look=("vermilion", "D"),
    code="schemes.shared.question:pose",
    check="schemes.shared.verification:check",
    problem=BACKUPS,
    anatomy=Anatomy(end_to_end=True),
    terms=Terms("Shared path protection", path="backup path", unit="lightpath"),
)
Scheme(
    name="fipp",
    label="FIPP",
    look=("purple", "P"),
    code="schemes.fipp.question:FippQuestion",
    check="schemes.fipp.verification:check",
    problem=FIPP,
    anatomy=Anatomy(cycles=True, end_to_end=True),
    terms=Terms("FIPP protection", "FIPP p-cycle", "backup path", "lightpath", "protected route"),
)
