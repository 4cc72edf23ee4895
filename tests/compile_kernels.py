"""Fills numba's cache by importing every module that has kernels."""

from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[1]


def load(files):
    for file in files:
        import_module(".".join(file.relative_to(ROOT).with_suffix("").parts))


if __name__ == "__main__":
    sources = sorted((ROOT / "pcycle_lab").rglob("*.py"))
    files = [file for file in sources if "\n@kernel(" in file.read_text(encoding="utf-8")]
    with ProcessPoolExecutor(2) as pool:  # One starts at each end, and they meet in the cache.
        list(pool.map(load, [files, files[::-1]]))
