"""The methods: each with its keys, and those of the ``Traits`` in which it is not the usual."""

from dataclasses import dataclass
from typing import ClassVar

from pcycle_lab.model.parts.part import part
from pcycle_lab.model.parts.schemes import BACKUPS, COVERING, FIPP, posing
from pcycle_lab.model.setting import setting

SEARCH_SETTINGS = frozenset({"solver", "gap", "time_limit_s"})
"""The settings that reach a method through its ``Search``."""

LISTING_BY_PRICING = {"auto": "if_possible", "list": "always", "diagram": "never", "cuts": "never"}


@part("method", "ilp", "methods.ilp:Ilp", label="ILP", look=("black", "o"))
@dataclass(frozen=True)
class IlpKeys:
    """The ILP over all candidates."""

    uses: ClassVar = SEARCH_SETTINGS
    schemes: ClassVar = posing(COVERING)


@part("method", "er", "methods.er:Er", label="ER", look=("vermilion", "s"))
@dataclass(frozen=True)
class ErKeys:
    """The efficiency-ratio heuristic."""

    disjoint: bool = setting(
        False,
        "Whether a step takes several span-disjoint cycles.",
        schemes=posing(COVERING),
        if_idle="each step takes one cycle",
        phrases={True: "disjoint steps", False: "single steps"},
    )
    weighted: bool = setting(
        False,
        "Whether a protected unit counts as much as its arc has units left.",
        added=True,
        schemes=posing(COVERING),
        phrases={True: "weighted", False: "unweighted"},
    )

    uses: ClassVar[frozenset[str]] = frozenset()
    schemes: ClassVar = posing(COVERING, FIPP)


@part(
    "method", "ts", "methods.preselection:Ts", label="TS", look=("blue", "^"),
    schema="preselection_method",
)  # fmt: skip
@dataclass(frozen=True)
class TsKeys:
    """The ILP over the cycles of highest topological score."""

    count: int = setting(
        500, "The most cycles that are preselected.", heading="Preselected cycles",
        phrase="{} cycles",
    )  # fmt: skip
    directed: bool = setting(
        False,
        "Whether each direction of a cycle counts as one.",
        phrases={True: "directed", False: "undirected"},
    )
    share: float | None = setting(
        None,
        "The share of the candidates that is preselected, up to `method.count`.",
        null="`method.count` cycles, however few the candidates",
        added=True,
        heading="Preselected share",
        phrase="share {}",
    )
    cover: bool = setting(
        False,
        "Whether to add a cycle for each loaded arc that the set misses.",
        added=True,
        phrases={True: "with cover", False: "without cover"},
    )
    engine: str = setting(
        "pulp",
        "What solves over the set: `pulp` or `colgen`.",
        added=True,
        heading="Engine",
        phrase="{} engine",
    )

    schemes: ClassVar = posing(COVERING)

    @property
    def uses(self) -> frozenset[str]:
        """Our own engine takes no ``solver``."""
        return SEARCH_SETTINGS - {"solver"} if self.runs_highs else SEARCH_SETTINGS

    @property
    def runs_highs(self) -> bool:
        """Our own engine does."""
        return self.engine == "colgen"


@part("method", "ae", "methods.preselection:Ae", label="AE", look=("green", "v"))
@dataclass(frozen=True)
class AeKeys(TsKeys):
    """The ILP over the cycles of highest a priori efficiency."""

    score_per: str = setting(
        "cost",
        "What the score is divided by: `cost` or `km`.",
        added=True,
        heading="Score divided by",
        phrase="per {}",
    )

    @property
    def needs_lengths(self) -> str:
        """A score per km does."""
        return "method.score_per=km" if self.score_per == "km" else ""


@part("method", "greedy", "methods.greedy:Greedy", label="Greedy", look=("sky", "X"))
@dataclass(frozen=True)
class GreedyKeys:
    """Successive rerouting: the heuristic of the schemes span, dedicated and shared."""

    uses: ClassVar = frozenset({"time_limit_s"})
    listing: ClassVar = "never"
    schemes: ClassVar = posing(BACKUPS)


@part("method", "colgen", "methods.colgen:Colgen", label="Colgen", look=("purple", "D"))
@dataclass(frozen=True)
class ColgenKeys:
    """Column generation: a design and a proved bound, with or without a list of cycles."""

    pricing: str = setting(
        "auto",
        "How new cycles are found: `auto`, `list`, `diagram` or `cuts`.",
        schemes=posing(COVERING),
        if_idle="it has one way to price",
        told="swept",
    )

    uses: ClassVar = frozenset({"gap", "time_limit_s"})
    runs_highs: ClassVar = True
    schemes: ClassVar = posing(COVERING, BACKUPS, FIPP)

    @property
    def listing(self) -> str:
        """Each way to price has its own need of the list."""
        return LISTING_BY_PRICING[self.pricing]


@part("method", "joint", "methods.joint:Joint", label="Joint", look=("orange", "P"))
@dataclass(frozen=True)
class JointKeys:
    """Working routes and p-cycles chosen together."""

    paths: int = setting(3, "The shortest paths that each pair may choose from.", told="swept")

    uses: ClassVar = SEARCH_SETTINGS
    listing: ClassVar = "if_possible"
    reroutes: ClassVar = True
    runs_highs: ClassVar = True
    schemes: ClassVar = posing(COVERING)
