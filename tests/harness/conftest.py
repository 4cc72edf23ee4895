import sys

import pytest

from pcycle_lab.harness.running import worker
from pcycle_lab.harness.running.execution import Executor


class InThisProcess(Executor):
    """Stands in for a worker's child process, which takes seconds to start."""

    def stop(self):
        pass

    abort = stop


@pytest.fixture
def computed(monkeypatch):
    """The seeds of the runs that were really computed. Sweeps stay in this process."""
    seeds, execute = [], Executor.execute

    def counting(self, run, *rest, **keys):
        seeds.append(run.settings["seed"])
        return execute(self, run, *rest, **keys)

    monkeypatch.setattr(Executor, "execute", counting)
    monkeypatch.setattr(worker, "RunProcess", InThisProcess)
    monkeypatch.setattr("joblib.effective_n_jobs", lambda _: 1)
    return seeds


@pytest.fixture(autouse=True)
def forget_own_modules(monkeypatch, tmp_path):
    """Each test's own methods are imported from its own folder."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name, module in list(sys.modules.items()):
        if str(vars(module).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]


@pytest.fixture(autouse=True)
def always_compose_once(compose_once):
    pass
