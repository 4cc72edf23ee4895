"""``pcycle-lab draw``: a picture of a design, or a page on which to explore it."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path

from pcycle_lab.commands.once import Once
from pcycle_lab.commands.routes import with_routes
from pcycle_lab.files.design_file import load_with_faults
from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.report.drawing.output import write_drawing
from pcycle_lab.report.drawing.protection import named_failure, require_sound
from pcycle_lab.schemes.verification import verify


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("design", type=Path, metavar="DESIGN.json")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="a .pdf, .png, .svg or .eps picture, or an .html page (default: DESIGN.pdf)",
    )
    parser.add_argument(
        "--width",
        metavar="column|page|INCHES",
        help="the picture's width (default: a column, or a page above 30 nodes)",
    )
    failure = parser.add_mutually_exclusive_group()
    failure.add_argument(
        "--cut", nargs=2, metavar=("A", "B"), action=Once, help="show the cut of this span"
    )
    failure.add_argument(
        "--node", metavar="NAME", action=Once, help="show the failure of this node"
    )
    failure.add_argument(
        "--group", metavar="NAME", action=Once, help="show the cut of this shared-risk group"
    )


@in_bulk()
def main(arguments: Namespace) -> int:
    """Draw the design if it passes verification, and print the name of each file written."""
    design, misstated = load_with_faults(arguments.design)
    failure = named_failure(design, arguments.cut, arguments.node, arguments.group)
    verification = verify(design)
    require_sound(
        replace(verification, faults=(*verification.faults, *misstated)), str(arguments.design)
    )
    out = arguments.out or arguments.design.with_suffix(".pdf")
    if out.suffix.lower() == ".html":
        lacking, say = "The page names no lightpaths", partial(print, file=sys.stderr)
        verification = with_routes(verification, arguments.design, lacking, say)
    for path in write_drawing(verification, out, arguments.width, failure):
        print(path)
    return 0
