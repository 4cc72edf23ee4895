"""``pcycle-lab export``: a design's spans, cycles, restoration and lightpaths, as tables."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from pcycle_lab.commands.routes import with_routes
from pcycle_lab.errors import InputError
from pcycle_lab.files.design_file import load_with_faults
from pcycle_lab.files.export import design_sheets, write_folder, write_workbook
from pcycle_lab.schemes.verification import verify

_OTHER_SPREADSHEETS = (".csv", ".tsv", ".xls", ".xlsm", ".ods", ".json")


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("design", type=Path, metavar="DESIGN.json")
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="FILE.xlsx|DIR",
        help="a workbook, or a folder for a CSV file of each sheet",
    )


def main(arguments: Namespace) -> int:
    """Write the tables of a design that passes verification, and print where they are."""
    out = arguments.out
    is_workbook = out.suffix.lower() == ".xlsx" and not out.is_dir()
    _require_place(out, is_workbook=is_workbook)
    design, misstated = load_with_faults(arguments.design)
    verification = verify(design)
    if faults := [*verification.faults, *misstated]:
        raise InputError(
            f"{arguments.design} fails verification: {faults[0]}. `pcycle-lab verify` lists "
            "every fault."
        )
    say = partial(print, file=sys.stderr)
    verification = with_routes(verification, arguments.design, "There is no sheet lightpaths", say)
    sheets = design_sheets(verification)
    if is_workbook:
        write_workbook(sheets, out)
        print(out)
    else:
        write_folder(sheets, out)
        print("\n".join(str(out / f"{name}.csv") for name in sheets))
    return 0


def _require_place(out: Path, *, is_workbook: bool) -> None:
    """Refuse an ``--out`` that can be neither a workbook nor a folder."""
    is_other_file = out.exists() or out.suffix.lower() in _OTHER_SPREADSHEETS
    if is_other_file and not (is_workbook or out.is_dir()):
        raise InputError(f"--out is {out}. Give a name that ends in .xlsx, or a folder.")
    if file := next((parent for parent in out.parents if parent.is_file()), None):
        raise InputError(f"--out is {out}, but {file} is a file. Give a place inside a folder.")
