"""The protection schemes by name."""

from __future__ import annotations

from pcycle_lab.model.options import require_choice
from pcycle_lab.schemes.paths.scheme import PathScheme
from pcycle_lab.schemes.pcycle.scheme import CycleScheme
from pcycle_lab.schemes.scheme import Scheme

SCHEMES: dict[str, Scheme] = {
    "pcycle": CycleScheme("pcycle", protects_straddling=True),
    "ring": CycleScheme("ring", protects_straddling=False),
    "span": PathScheme("span", "span.question", failure_sets=("spans",), needs_lightpaths=False),
    "dedicated": PathScheme("dedicated", "dedicated.question"),
    "shared": PathScheme("shared", "shared.question"),
    "fipp": PathScheme("fipp", "fipp.question", heuristic="er"),
}


def scheme_named(name: str) -> Scheme:
    """The scheme of that name, or an InputError that lists them."""
    require_choice("scheme", name, *SCHEMES)
    return SCHEMES[name]
