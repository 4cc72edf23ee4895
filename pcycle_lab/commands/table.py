"""``pcycle-lab table``: a paper's comparison table from saved rows."""

import sys
from argparse import ArgumentParser, Namespace

from pcycle_lab.commands.once import Once
from pcycle_lab.commands.row_flags import add_row_flags, filters_of, labels_of, say_unfinished
from pcycle_lab.files.rows import FOLDER
from pcycle_lab.report import selection
from pcycle_lab.report.tables.sweep import wide_table, write_table


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add_row_flags(parser)
    add(
        "--y",
        action=Once,
        metavar="COL",
        help="the result in the cells (default: redundancy, or blocking)",
    )
    add(
        "--rows",
        action=Once,
        metavar="COL[,COL…]",
        help="the settings that go down (default: network, and whatever else was swept)",
    )
    add(
        "--columns",
        action=Once,
        metavar="COL[,COL…]",
        help="what goes across (default: method, or for simulations scheme)",
    )
    add(
        "--baseline",
        action=Once,
        metavar="VALUE",
        help="the column that the others are compared with and tested against, on shared seeds",
    )
    add("--better", choices=("lower", "higher"), help="which way is good, for a column of your own")
    add("--caption", metavar="TEXT", help="your own caption")


def main(arguments: Namespace) -> int:
    """Write the table's files, and print the Markdown one."""
    named = selection.parted(arguments.rows) + selection.parted(arguments.columns)
    runs = selection.read_folders(
        arguments.folders, filters_of(arguments), keep_apart=FOLDER in named
    )
    wide = wide_table(
        runs,
        arguments.y,
        arguments.rows,
        arguments.columns,
        arguments.baseline,
        labels_of(arguments),
        arguments.stat,
        arguments.better,
    )
    with selection.output_folder(arguments.folders, arguments.out) as folder:
        paths = write_table(wide, folder, arguments.caption)
    print(paths[0].read_text("utf-8"), end="", flush=True)
    if wide.better is None:
        print(
            f"Nothing is marked best. For {wide.y}, add --better lower or higher.", file=sys.stderr
        )
    print("Files:", *paths, file=sys.stderr)
    say_unfinished(arguments.folders)
    return 0
