"""Which code and which machine computed a row."""

from __future__ import annotations

import ast
import json
import platform
import subprocess
import sys
import sysconfig
from contextlib import suppress
from functools import cache
from importlib import metadata, util
from pathlib import Path

from pcycle_lab.harness.run import digest
from pcycle_lab.seeds import random_stream

_PACKAGE = Path(__file__).resolve().parents[1]
_CHANGES_NO_ROW = ("report", "commands", "cli.py")


@cache
def code_digest() -> str:
    """Changes with the code that computes rows, and with NumPy's random streams."""
    files = sorted([*_PACKAGE.rglob("*.py"), *_PACKAGE.glob("data/*")])
    names = {file.relative_to(_PACKAGE): file for file in files}
    rng = random_stream(0, "traffic")
    draws = [rng.integers(0, 11, 50), rng.permutation(50), rng.uniform(size=5), rng.choice(9, 5)]
    sources = [
        _source_digest(f) for name, f in names.items() if name.parts[0] not in _CHANGES_NO_ROW
    ]
    return digest([sources, [draw.tolist() for draw in draws]])


def outside_digest(target: str) -> str:
    """Changes with a user's method: its package, and whatever else of theirs that imports."""
    own = target.partition(".")[0]
    libraries = [sysconfig.get_path(name) for name in ("purelib", "platlib")]
    found: dict[str, list[str]] = {}
    pending = [own]
    while pending:
        name = pending.pop()
        if name in found or name in sys.stdlib_module_names or name == "pcycle_lab":
            continue
        found[name] = []
        for file in _files_of(name):
            if name == own or not any(map(file.is_relative_to, libraries)):
                found[name].append(_source_digest(file))
                pending += _imported_by(file)
    return digest([target, found])


@cache
def commit() -> str | None:
    """The commit of a checkout or of an install from git; None for a plain wheel."""
    if (_PACKAGE.parent / ".git").exists() and (_PACKAGE.parent / "conf").is_dir():
        with suppress(OSError, subprocess.CalledProcessError):
            edited = _git("status", "--porcelain", "--", "pcycle_lab", "conf", "experiments")
            return _git("rev-parse", "--short=12", "HEAD") + ("+edited" if edited else "")
    with suppress(metadata.PackageNotFoundError, KeyError):
        origin = json.loads(
            metadata.distribution("pcycle-lab").read_text("direct_url.json") or "{}"
        )
        return str(origin["vcs_info"]["commit_id"][:12])
    return None


@cache
def cpu_name() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def machine_digest() -> str:
    return digest([platform.node(), cpu_name()])


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(_PACKAGE.parent), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def _source_digest(file: Path) -> str:
    return digest(file.read_bytes().replace(b"\r\n", b"\n"))


def _files_of(module: str) -> list[Path]:
    with suppress(ImportError, ValueError):
        if spec := util.find_spec(module):
            if folders := spec.submodule_search_locations:
                return sorted(file for folder in folders for file in Path(folder).rglob("*.py"))
            return [Path(spec.origin)] if spec.has_location and spec.origin else []
    return []


def _imported_by(file: Path) -> list[str]:
    names = []
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.append(node.module)
    return [name.partition(".")[0] for name in names]
