"""Which solvers there are. PuLP is slow to import, so it is loaded only when it must be asked."""

from pcycle_lab.errors import InputError, did_you_mean

_INSTALLED_WITH_US = ("cbc", "highs")
_HOW_TO_INSTALL = {
    "glpk": "Put glpsol on the PATH (on Debian: apt install glpk-utils).",
    "scip": "Install it with: pip install pyscipopt",
    "gurobi": "Install it with: pip install gurobipy",
    "cplex": "Install it with: pip install cplex",
}


def installed_solvers() -> list[str]:
    """The values that ``solver`` can take on this machine, the default first."""
    from pcycle_lab.solving.adapters.interfaces import installed_names

    return list(dict.fromkeys([*_INSTALLED_WITH_US, *installed_names()]))


def require_solver(name: str) -> None:
    """Raise an InputError that lists the installed solvers, unless ``name`` is one."""
    if name in _INSTALLED_WITH_US:
        return
    from pcycle_lab.solving.adapters.interfaces import UNFIT, find_interface, known_names

    if isinstance(name, str) and find_interface(name):
        return
    installed = f"The installed solvers are {', '.join(installed_solvers())}."
    if str(name) in UNFIT:
        raise InputError(f"solver={name} cannot be used: {UNFIT[name]}. {installed}")
    if name in known_names():
        remedy = _HOW_TO_INSTALL.get(name, "")
        raise InputError(f"solver={name} is not installed. {installed} {remedy}".strip())
    hint = did_you_mean(str(name), known_names())
    raise InputError(f"solver must name an installed solver, not {name!r}. {installed}{hint}")


def solver_version(name: str) -> str:
    """The solver's name and version, and PuLP's. Raises SolverError if the solver cannot run."""
    from pcycle_lab.solving import pulp_adapter

    require_solver(name)
    return pulp_adapter.solver_version(name)
