"""Kernels load whatever has become of numba's cache."""

import importlib
import sys

import numba
import pytest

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


def test_a_full_disk_only_costs_the_cache(load, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.replace", full)
    assert load()(21) == 42


def test_a_fault_of_the_function_is_not_hidden(load):
    with pytest.raises(numba.TypingError):
        load("undefined")
