"""``pcycle-lab draw``: a picture of a design."""

from argparse import Namespace

from pcycle_lab.design_file import load_design
from pcycle_lab.errors import InputError, some
from pcycle_lab.report import draw_design
from pcycle_lab.verification import verify


def main(arguments: Namespace) -> int:
    design = load_design(arguments.design)
    if faults := verify(design).faults:
        raise InputError(f"{arguments.design} fails verification: {some(faults, 3)}.")
    for path in draw_design(design, arguments.out or arguments.design.with_suffix(".pdf")):
        print(path)
    return 0
