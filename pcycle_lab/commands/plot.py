"""``pcycle-lab plot``: figures and tables from saved rows."""

from argparse import ArgumentParser, Namespace

from pcycle_lab.commands.row_flags import add_row_flags, filters_of, labels_of, say_unfinished
from pcycle_lab.report.plots.charts import KINDS
from pcycle_lab.report.plots.saving import FORMATS, USUAL_FORMATS
from pcycle_lab.report.plots.sweep import plot_folder


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add_row_flags(parser)
    add("--kind", choices=KINDS, default="line", help="the kind of figure (default: line)")
    add("--x", metavar="COL", help="the setting or result on the x-axis")
    add("--y", metavar="COL", help="the result on the y-axis, or that a profile ranks by")
    add("--by", metavar="COL[,COL…]", help="the settings that make the series")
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


def main(arguments: Namespace) -> int:
    """Write the figures and tables, and print their paths."""
    paths = plot_folder(
        arguments.folders,
        arguments.x,
        arguments.y,
        arguments.by,
        kind=arguments.kind,
        where=filters_of(arguments),
        labels=labels_of(arguments),
        stat=arguments.stat,
        xlabel=arguments.xlabel,
        ylabel=arguments.ylabel,
        title=arguments.title,
        width=arguments.width,
        formats=",".join(arguments.format or USUAL_FORMATS),
        out=arguments.out,
    )
    print(*paths, sep="\n")
    say_unfinished(arguments.folders)
    return 0
