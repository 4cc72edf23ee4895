import gc
import json
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

_COMPOSED = {}


def pytest_collection_finish():
    """What is imported by now lives to the end, so no search for garbage need walk it."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def shared():
    """The folder of outside samples and reference cases, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture(scope="session", autouse=True)
def one_solver_process():
    """Tests share the solver's process, which takes longer to start than most take to run."""
    from pcycle_lab.solving.solver_process import solver_session

    with solver_session():
        yield


@pytest.fixture
def compose_once(monkeypatch):
    """Composing is most of a small command's time, and equal files give an equal config."""
    from pcycle_lab.harness.config.configs import Configs

    compose = Configs._compose

    def remembered(self, overrides, name):
        own = sorted(self.folder.resolve().rglob("*.yaml")) if self.folder else ()
        key = name, *overrides, self.folder, *((file, file.read_bytes()) for file in own)
        if key not in _COMPOSED:
            _COMPOSED[key] = compose(self, overrides, name)
        return _COMPOSED[key]

    monkeypatch.setattr(Configs, "_compose", remembered)


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys, compose_once):
    """Runs pcycle-lab in an empty folder, and returns its exit code and output."""
    from pcycle_lab.cli import main
    from pcycle_lab.commands.shared import say

    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        say.cache_clear()
        capsys.readouterr()
        code = main([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        return SimpleNamespace(code=code, out=captured.out, err=captured.err)

    return call


@pytest.fixture(scope="session")
def outside_check(shared):
    """The faults that the checkers in ../shared find in a design of any scheme."""
    from pcycle_lab.files.design_file import design_json

    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(shared)
        patch.setattr(sys, "dont_write_bytecode", True)
        of_pcycles, of_others = (
            runpy.run_path(str(shared / name))["faults"]
            for name in ("check_design.py", "check_scheme.py")
        )

    def faults(design):
        check = of_pcycles if design.scheme == "pcycle" else of_others
        return list(check(json.loads(design_json(design))))

    return faults
