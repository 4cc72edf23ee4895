"""How one method serves several schemes: a table from a scheme's name to the code for it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from pcycle_lab.model.method import Outcome, Search


@dataclass(frozen=True)
class Designer:
    """A module with a function ``design(problem, search, **keys)``, imported on first use.

    Attributes
    ----------
    module
        Its name below ``pcycle_lab.methods``.
    keys
        The method's fields that ``design`` takes. The others have no meaning for this scheme.
    """

    module: str
    keys: tuple[str, ...] = ()

    def load(self) -> Callable[..., Outcome]:
        """Import the module, which also loads its kernels, and return its ``design``."""
        design: Callable[..., Outcome] = import_module(f"pcycle_lab.methods.{self.module}").design
        return design

    def __call__(self, method: object, problem: Any, search: Search) -> Outcome:
        """Solve ``problem`` with the settings of ``method``."""
        return self.load()(problem, search, **{key: getattr(method, key) for key in self.keys})
