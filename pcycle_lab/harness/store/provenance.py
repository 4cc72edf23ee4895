"""Which code and which machine computed a row."""

import json
import platform
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from pcycle_lab.harness.store.run import digest

_PACKAGE = Path(__file__).resolve().parents[2]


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


@cache
def highs_version() -> str:
    """The solver that our own searches call, whatever ``solver`` says."""
    return f"HiGHS {metadata.version('highspy')}"


def machine_digest() -> str:
    """Tells machines apart without naming one."""
    return digest([platform.node(), cpu_name()])


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(_PACKAGE.parent), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
