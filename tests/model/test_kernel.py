"""Kernels load whatever has become of numba's cache."""

import importlib
import sys

import numba
import numpy as np
import pytest

from pcycle_lab.model import kernel

SOURCE = """
from pcycle_lab.model.kernel import kernel

@kernel("int")
def doubled(number):
    return 2 * {operand}
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path)
    file = tmp_path / "small_kernel.py"

    def loaded(operand="number"):
        if not file.exists():
            file.write_text(SOURCE.format(operand=operand))
        sys.modules.pop(file.stem, None)
        return importlib.import_module(file.stem).doubled

    yield loaded
    sys.modules.pop(file.stem, None)


@pytest.mark.parametrize("share", [0, 0.5])
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_cache_file_cut_short_is_written_anew(load, tmp_path, suffix, share):
    load()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    content = file.read_bytes()
    file.write_bytes(content[: int(share * len(content))])
    assert load()(21) == 42
    assert load().stats.cache_hits


def test_a_full_disk_only_costs_the_cache_and_says_so(load, monkeypatch, caplog):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.replace", full)
    kernel._say_uncached.cache_clear()
    assert load()(21) == 42 and "NUMBA_CACHE_DIR" in caplog.text


def test_a_fault_of_the_function_is_not_hidden(load):
    with pytest.raises(numba.TypingError):
        load("undefined")


def test_kernels_are_compiled_although_the_user_has_switched_numba_off(load, monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    assert load()(np.int32(2**30)) == 2**31 and numba.config.DISABLE_JIT
