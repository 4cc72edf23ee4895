"""p-Cycle design for survivable optical networks. ``__all__`` is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"

if TYPE_CHECKING:
    from pcycle_lab.api import solve
    from pcycle_lab.api_simulation import simulate
    from pcycle_lab.errors import InputError, SolverError
    from pcycle_lab.files.design_file import load_design, save_design
    from pcycle_lab.files.runs_csv import read_runs
    from pcycle_lab.formats import read_network
    from pcycle_lab.harness.from_python import sweep
    from pcycle_lab.methods.colgen import Colgen
    from pcycle_lab.methods.er import Er
    from pcycle_lab.methods.greedy import Greedy
    from pcycle_lab.methods.ilp import Ilp
    from pcycle_lab.methods.joint import Joint
    from pcycle_lab.methods.preselection import Ae, Ts
    from pcycle_lab.model.design import Design
    from pcycle_lab.model.method import Outcome, Search
    from pcycle_lab.model.network import Network
    from pcycle_lab.model.options import Model
    from pcycle_lab.model.result import Result
    from pcycle_lab.schemes.pcycle.problem import Problem
    from pcycle_lab.schemes.verification import verify

# Each name is loaded on first use, so that a command which solves nothing compiles nothing.
_MODULE_OF = {
    "Ae": "methods.preselection",
    "Colgen": "methods.colgen",
    "Design": "model.design",
    "Er": "methods.er",
    "Greedy": "methods.greedy",
    "Ilp": "methods.ilp",
    "InputError": "errors",
    "Joint": "methods.joint",
    "Model": "model.options",
    "Network": "model.network",
    "Outcome": "model.method",
    "Problem": "schemes.pcycle.problem",
    "Result": "model.result",
    "Search": "model.method",
    "SolverError": "errors",
    "Ts": "methods.preselection",
    "load_design": "files.design_file",
    "read_network": "formats",
    "read_runs": "files.runs_csv",
    "save_design": "files.design_file",
    "simulate": "api_simulation",
    "solve": "api",
    "sweep": "harness.from_python",
    "verify": "schemes.verification",
}

__all__ = [
    "Ae", "Colgen", "Design", "Er", "Greedy", "Ilp", "InputError", "Joint", "Model", "Network",
    "Outcome", "Problem", "Result", "Search", "SolverError", "Ts", "load_design", "read_network",
    "read_runs", "save_design", "simulate", "solve", "sweep", "verify",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
