"""How one method serves several schemes: it has a module for each type of problem."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module

from pcycle_lab.errors import InputError
from pcycle_lab.model.method import Outcome, Posed, Search
from pcycle_lab.model.parts.schemes import SCHEMES, ProblemType
from pcycle_lab.model.setting import settings_of


@dataclass(frozen=True)
class Designers:
    """Modules below ``methods``, each with a function ``design(problem, search, **keys)``.

    Each is imported on first use, since that loads its kernels. It gets those of the settings in
    the dataclass ``keys`` that have a meaning in its scheme.
    """

    keys: type
    modules: Mapping[ProblemType, str]

    def load(self, scheme: str) -> Callable[..., Outcome]:
        """The function that designs ``scheme``."""
        module = import_module(f"pcycle_lab.methods.{self.modules[SCHEMES[scheme].problem]}")
        design: Callable[..., Outcome] = module.design
        return design

    def __call__(self, method: object, problem: Posed, search: Search) -> Outcome:
        """Solve ``problem`` with the settings of ``method``."""
        idle_key_notes(method, problem.scheme)  # For its refusal. The callers say the notes.
        settings = settings_of(self.keys).items()
        keys = {key: getattr(method, key) for key, s in settings if s.applies_to(problem.scheme)}
        return self.load(problem.scheme)(problem, search, **keys)


def idle_key_notes(method: object, scheme: str) -> list[str]:
    """A note for each key that is set to no effect in ``scheme``, or a refusal if it has none."""
    notes = []
    for name, one in settings_of(type(method), "method.").items():
        if not one.applies_to(scheme) and getattr(method, name) != one.default:
            if not one.if_idle:
                raise InputError(f"{one.key} has no meaning for scheme={scheme}.")
            notes.append(f"{one.key} changes nothing for scheme={scheme}: {one.if_idle}.")
    return notes
