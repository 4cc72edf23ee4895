"""The flags by which ``plot`` and ``table`` select, name and summarise saved rows."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.report.analysis.stats import STATS


def add_row_flags(parser: ArgumentParser) -> None:
    """Declare the folders and the flags."""
    add = parser.add_argument
    add("folders", nargs="+", type=Path, metavar="DIR", help="the `out` folder of a run or sweep")
    add(
        "--where",
        action="append",
        default=[],
        metavar="COL=VALUE[,VALUE…]",
        help="keep only the runs with one of these values; null is an empty one (repeatable)",
    )
    add(
        "--label",
        action="append",
        default=[],
        metavar="OLD=NEW",
        help="your own word for a value, setting or legend entry (repeatable)",
    )
    add(
        "--stat",
        choices=STATS,
        default="mean",
        help="the mean with its 95%% interval (the default), or the median with its quartiles",
    )
    add("--out", type=Path, metavar="DIR", help="where to write (default: the first folder)")


def filters_of(arguments: Namespace) -> dict[str, list[str]]:
    """The values that ``--where`` keeps of each column."""
    where: dict[str, list[str]] = {}
    for column, values in _pairs(arguments.where, "--where", "method=er,ilp"):
        where.setdefault(column, []).append(values)
    return where


def labels_of(arguments: Namespace) -> dict[str, str]:
    """The user's word for each of ours."""
    return dict(_pairs(arguments.label, "--label", "er=Proposed"))


def say_unfinished(folders: Iterable[Path]) -> None:
    """Warn of each folder whose sweep still has jobs to do."""
    for folder in folders:
        if any(folder.glob("store/jobs/*/batches/*")):
            print(
                f"A sweep in {folder} is unfinished. Repeat its command to add the missing runs.",
                file=sys.stderr,
            )


def _pairs(words: Iterable[str], flag: str, example: str) -> list[tuple[str, str]]:
    """Each word parted at its first equals sign."""
    pairs = []
    for word in words:
        name, equals, value = word.partition("=")
        if not (name.strip() and equals):
            raise InputError(f"{flag} {word} needs a name and =, as in {flag} {example}.")
        pairs.append((name.strip(), value))
    return pairs
