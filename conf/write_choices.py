"""Writes the file of each part in this folder from its record: ``python conf/write_choices.py``."""

from __future__ import annotations

import json
import textwrap
from pathlib import Path

import yaml

import pcycle_lab
from pcycle_lab.model.parts import PARTS, Part

FOLDER = Path(__file__).parent

_EXTENDED_BY_HAND = ("bundled_network", "stand_in_network")  # Each such network has its own file.


def files() -> dict[Path, str]:
    """The text that each part's file should have. A scheme is a plain key, and has none."""
    return {
        FOLDER / group / f"{part.name}.yaml": _text(part)
        for group, parts in PARTS.items()
        for part in parts.values()
        if group != "scheme" and part.schema_name not in _EXTENDED_BY_HAND
    }


def _text(part: Part) -> str:
    lines = [
        f"# {part.summary}",
        "# conf/write_choices.py writes this file from the part's record.",
    ]
    if not part.settings and part.group != "method":
        return "\n".join([*lines, "{}", ""])
    lines += ["defaults:", f"  - /schema/{part.schema_name}@_here_", "  - _self_", ""]
    if part.group == "method":
        lines.append(f"_target_: {_target(part)}")
    for name, setting in part.settings.items():
        lines += textwrap.wrap(setting.explained, 100, initial_indent="# ", subsequent_indent="# ")
        lines.append(_entry(name, setting.default))
    return "\n".join([*lines, ""])


def _entry(name: str, default: object) -> str:
    if isinstance(default, tuple):
        return f"{name}: {json.dumps(default)}"
    return yaml.safe_dump({name: default}).strip()


def _target(part: Part) -> str:
    """Stored runs rest on this text, so a public class goes by its public name."""
    module, _, name = part.code.partition(":")
    return f"pcycle_lab.{name}" if name in pcycle_lab.__all__ else f"pcycle_lab.{module}.{name}"


if __name__ == "__main__":
    for file, text in files().items():
        file.parent.mkdir(exist_ok=True)
        file.write_text(text, encoding="utf-8")
