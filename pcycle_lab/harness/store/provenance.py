"""Which code and which machine computed a row."""

from __future__ import annotations

import json
import platform
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from pcycle_lab.harness.store.line_ends import text_digest
from pcycle_lab.harness.store.run import digest
from pcycle_lab.model.seeds import random_stream

_PACKAGE = Path(__file__).resolve().parents[2]
_CHANGES_NO_ROW = ("report", "commands", "cli.py")


@cache
def code_digest() -> str:
    """Changes with the code that computes rows, and with NumPy's random streams."""
    files = sorted([*_PACKAGE.rglob("*.py"), *_PACKAGE.glob("networks/data/*")])
    names = {file.relative_to(_PACKAGE): file for file in files}
    rng = random_stream(0, "traffic")
    draws = [rng.integers(0, 11, 50), rng.permutation(50), rng.uniform(size=5), rng.choice(9, 5)]
    sources = [
        source_digest(f) for name, f in names.items() if name.parts[0] not in _CHANGES_NO_ROW
    ]
    return digest([sources, [draw.tolist() for draw in draws]])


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
    """The processor's model, which a reader of solve times needs to know."""
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def machine_digest() -> str:
    """Tells machines apart without naming one."""
    return digest([platform.node(), cpu_name()])


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(_PACKAGE.parent), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def source_digest(file: Path) -> str:
    """The same for a file whether git checked it out on Windows or elsewhere."""
    return text_digest(file.read_bytes())
