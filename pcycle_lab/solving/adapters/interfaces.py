"""From our names for solvers to PuLP's, which has several interfaces to some of them."""

import contextlib
import io
import warnings
from functools import cache

import pulp

_PREFERRED: dict[str, tuple[str, ...]] = {
    "cbc": ("COIN_CMD", "PULP_CBC_CMD"),
    "highs": ("HiGHS", "HiGHS_CMD"),
    "glpk": ("GLPK_CMD", "PYGLPK"),
    "scip": ("SCIP_PY", "SCIP_CMD"),
    "gurobi": ("GUROBI", "GUROBI_CMD"),
    "cplex": ("CPLEX_PY", "CPLEX_CMD"),
}
UNFIT = {
    "clarabel": "it solves no integer programs",
    "glop": "it solves no integer programs",
    "cpsat": "it takes only bounded variables and whole costs",
}
"""Solvers that PuLP drives but that cannot solve our programs, and why."""


@cache
def _interfaces() -> dict[str, tuple[str, ...]]:
    """PuLP's interfaces, best first, under our name: the first word of PuLP's, in lower case."""
    with warnings.catch_warnings(action="ignore"):
        offered = pulp.listSolvers()
    by_name = dict(_PREFERRED)
    placed = {each for group in _PREFERRED.values() for each in group}
    for interface in offered:
        name = interface.partition("_")[0].lower()
        if interface not in placed and name not in UNFIT:
            by_name[name] = (*by_name.get(name, ()), interface)
    return by_name


def known_names() -> list[str]:
    """Every solver that PuLP can drive, installed or not."""
    return list(_interfaces())


def installed_names() -> list[str]:
    """Those of ``known_names`` that PuLP finds on this machine."""
    return [name for name in _interfaces() if find_interface(name)]


def find_interface(name: str) -> str | None:
    """PuLP's name of the best installed interface to the solver ``name``, if there is one."""
    if name == "cbc":
        return "COIN_CMD"  # Its adapter finds the program, or explains that it cannot.
    return next(filter(_is_installed, _interfaces().get(name, ())), None)


def _is_installed(interface: str) -> bool:
    # Asking can print a licence notice, or fail in any way that the solver's maker chose.
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        try:
            return bool(pulp.getSolver(interface, msg=False).available())
        except Exception:
            return False
