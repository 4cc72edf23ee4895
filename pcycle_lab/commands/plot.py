"""``pcycle-lab plot``: figures and tables from saved rows."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.report.plots.charts import KINDS
from pcycle_lab.report.plots.saving import FORMATS, USUAL_FORMATS
from pcycle_lab.report.plots.sweep import plot_folder


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("folders", nargs="+", type=Path, metavar="DIR", help="the `out` folder of a run or sweep")
    add("--kind", choices=KINDS, default="line", help="the kind of figure (default: line)")
    add("--x", metavar="COL", help="the setting or result on the x-axis")
    add("--y", metavar="COL", help="the result on the y-axis, or that a profile ranks by")
    add("--by", metavar="COL[,COL…]", help="the settings that make the series")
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
    add("--xlabel", metavar="TEXT", help="the label of the x-axis")
    add("--ylabel", metavar="TEXT", help="the label of the y-axis")
    add("--title", metavar="TEXT", help='the title, or "" for none')
    add(
        "--width",
        default="column",
        metavar="column|page|INCHES",
        help="a column is 3.5 in (the default), and a page 7.16 in",
    )
    add(
        "--format",
        action="append",
        metavar=",".join(FORMATS),
        help=f"the files to write of each figure (default: {','.join(USUAL_FORMATS)})",
    )
    add("--out", type=Path, metavar="DIR", help="where to write (default: the first folder)")


def main(arguments: Namespace) -> int:
    """Write the figures and tables, and print their paths."""
    where: dict[str, list[str]] = {}
    for column, values in _pairs(arguments.where, "--where", "method=er,ilp"):
        where.setdefault(column, []).append(values)
    paths = plot_folder(
        arguments.folders,
        arguments.x,
        arguments.y,
        arguments.by,
        kind=arguments.kind,
        where=where,
        labels=dict(_pairs(arguments.label, "--label", "er=Proposed")),
        xlabel=arguments.xlabel,
        ylabel=arguments.ylabel,
        title=arguments.title,
        width=arguments.width,
        formats=",".join(arguments.format or USUAL_FORMATS),
        out=arguments.out,
    )
    print(*paths, sep="\n")
    for folder in arguments.folders:
        if any(folder.glob("store/jobs/*/batches/*")):
            print(
                f"A sweep in {folder} is unfinished. Repeat its command to add the missing runs.",
                file=sys.stderr,
            )
    return 0


def _pairs(words: Iterable[str], flag: str, example: str) -> list[tuple[str, str]]:
    """Each word parted at its first equals sign."""
    pairs = []
    for word in words:
        name, equals, value = word.partition("=")
        if not (name.strip() and equals):
            raise InputError(f"{flag} {word} needs a name and =, as in {flag} {example}.")
        pairs.append((name.strip(), value))
    return pairs
