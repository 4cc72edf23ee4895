"""Column generation: a design and a proved bound. docs/colgen.md explains the method."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from pcycle_lab.options import require_choice
from pcycle_lab.problem import Outcome, Problem, Search


@dataclass(frozen=True)
class Colgen:
    """Price cycles into a small linear program, round it by dives, and close the gap by branching.

    With ``pricing="auto"`` cycles are priced from the list where there is one, else from a
    decision diagram where that fits, else by subtour cuts. ``"list"``, ``"diagram"`` and
    ``"cuts"`` start at that step.
    """

    pricing: str = "auto"

    uses: ClassVar = frozenset({"gap", "time_limit_s"})
    runs_highs: ClassVar = True

    def __post_init__(self) -> None:
        require_choice("method.pricing", self.pricing, "auto", "list", "diagram", "cuts")
        # Its kernels compile now: not inside a timed run, and not for users of other methods.
        import pcycle_lab.methods.colgen.strategy  # noqa: F401

    @property
    def listing(self) -> str:
        return {"auto": "if_possible", "list": "always"}.get(self.pricing, "never")

    def __call__(self, problem: Problem, search: Search) -> Outcome:
        from pcycle_lab.methods.colgen.strategy import design

        return design(problem, search, use_diagram=self.pricing != "cuts")
