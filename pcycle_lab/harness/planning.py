"""Turning a sweep's settings into distinct, checked runs."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from importlib import metadata
from pathlib import Path
from typing import Any

from pcycle_lab import __version__
from pcycle_lab.errors import InputError
from pcycle_lab.harness import provenance, schema
from pcycle_lab.harness.configs import Configs
from pcycle_lab.harness.expansion import Point, expand, key_owners, refuse_key
from pcycle_lab.harness.inputs import Inputs
from pcycle_lab.harness.method_loading import is_outside, make_method
from pcycle_lab.harness.overrides import Axes
from pcycle_lab.harness.run import Run, digest
from pcycle_lab.methods.traits import Traits, traits_of
from pcycle_lab.options import Model, Options
from pcycle_lab.routing import require_valid_working
from pcycle_lab.rows import FORMAT_VERSION
from pcycle_lab.variants import require_supported

_OPTIONS = [field.name for field in fields(Options) if field.name != "model"]
_COLUMN_OF = {"gap": "gap_target", "fibres": "fibres_requested"}
_USERS_OF = {
    "solver": "method=ilp, ts, ae or joint",
    "gap": "method=ilp, ts, ae, colgen or joint",
    "max_cycles": "a method that lists cycles",
    "max_cycles_s": "a method that lists cycles",
}


@dataclass(frozen=True)
class _MethodPlan:
    config: dict[str, Any]
    traits: Traits
    settings: dict[str, Any]
    depends: dict[str, str]
    provenance: dict[str, Any]


class Planner:
    """Plans the sweeps of one command, and notes which keys had a meaning in any of them."""

    def __init__(self, configs: Configs, say: Callable[[str], None]) -> None:
        self._configs, self._say = configs, say
        self._methods: dict[str, _MethodPlan] = {}
        self._meaningful: set[str] = set()
        self._solvers: set[str] = set()

    def plan(
        self, sweeps: Iterable[Axes], out: Path, depends: Mapping[str, str] | None = None
    ) -> list[Run]:
        inputs = Inputs(out, self._say)
        common = {"code": provenance.code_digest(), **(depends or {})}
        runs: dict[str, Run] = {}
        for axes in sweeps:
            for point in expand(axes, self._configs):
                run = self._run(point, inputs, common)
                runs.setdefault(run.run_id, run)
        return list(runs.values())

    def require_meaning(self, axes: Axes) -> None:
        """Refuse a key that changed none of the runs planned so far."""
        for key in [key for key in axes if key not in self._meaningful]:
            if key == "time_limit_s":
                self._say("time_limit_s changes nothing here: er always runs to its end.")
            elif key == "solver" and self._solvers.issuperset(axes[key]):
                continue
            elif key in _USERS_OF:
                raise InputError(
                    f"{key} has no meaning in any of these runs: it belongs to {_USERS_OF[key]}. "
                    "Remove it, or choose that."
                )
            else:
                raise refuse_key(key, self._configs)

    def require_known(self, axes: Axes) -> None:
        """Refuse a key that no config has. An experiment's own keys may well go unused."""
        for key in axes.keys() - self._meaningful - {*_OPTIONS}:
            if key not in key_owners(self._configs):
                raise refuse_key(key, self._configs)

    def _run(self, point: Point, inputs: Inputs, common: Mapping[str, str]) -> Run:
        values = point.values
        options = Options(model=Model(**point.under("model")), **{k: values[k] for k in _OPTIONS})
        method = self._method(point, options.solver)
        contents, network_source = inputs.network(point)
        traffic, traffic_source = inputs.traffic(point, options.model)
        require_supported(contents.network, method.traits, options, traffic.working is None)
        if traffic.working is not None:
            require_valid_working(contents.network, traffic.working, options.model)

        unused = {"solver", "gap", "time_limit_s"} - method.traits.uses
        if method.traits.listing == "never":
            unused |= {"max_cycles", "max_cycles_s"}
        self._meaningful |= values.keys() - unused
        settings = {
            **network_source.settings,
            **traffic_source.settings,
            **method.settings,
            **{_COLUMN_OF.get(key, key): values[key] for key in _OPTIONS if key not in unused},
            **{f"model.{key}": value for key, value in vars(options.model).items()},
            "fibres_requested": str(options.fibres),
            "measure_memory": values["measure_memory"],
        }
        settings = {key: value for key, value in settings.items() if value is not None}
        drawn = point.schemas["network"] is schema.RandomNetwork
        return Run(
            digest(settings),
            settings,
            {**common, **network_source.depends, **traffic_source.depends, **method.depends},
            method.provenance,
            contents.network,
            settings.get("network.seed", options.seed) if drawn else None,
            traffic,
            method.config,
            options,
        )

    def _method(self, point: Point, solver: str) -> _MethodPlan:
        name, keys = point.values["method"], point.under("method")
        if (key := repr((name, keys, solver))) not in self._methods:
            self._methods[key] = self._load_method(name, keys, solver)
        return self._methods[key]

    def _load_method(self, name: str, keys: dict[str, Any], solver: str) -> _MethodPlan:
        config = _nested(keys)
        if is_outside(config):
            for folder in (Path.cwd(), self._configs.folder):
                if folder and str(folder.resolve()) not in sys.path:
                    sys.path.append(str(folder.resolve()))
        method = make_method(config)
        traits, target = traits_of(method), config["_target_"]
        code = provenance.outside_digest(target) if is_outside(config) else target
        depends, version = {f"method {name}": code}, None
        if "solver" in traits.uses:
            from pcycle_lab.methods.pulp_adapter import solver_version

            version = depends[f"solver {solver}"] = solver_version(solver)
        elif traits.runs_highs:
            version = depends["highspy"] = f"HiGHS {metadata.version('highspy')}"
            self._solvers.add("highs")
        settings = {
            f"method.{key}": json.dumps(value) if isinstance(value, list) else value
            for key, value in keys.items()
            if not key.startswith("_")
        }
        made_by = {
            "format_version": FORMAT_VERSION,
            "version": __version__,
            "commit": provenance.commit(),
            "code_digest": provenance.code_digest(),
            "solver_version": version,
        }
        return _MethodPlan(config, traits, {"method": name, **settings}, depends, made_by)


def _nested(dotted: Mapping[str, Any]) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    for key, value in dotted.items():
        *parents, name = key.split(".")
        branch = tree
        for parent in parents:
            branch = branch.setdefault(parent, {})
        branch[name] = value
    return tree
