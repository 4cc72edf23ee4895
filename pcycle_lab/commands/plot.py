"""``pcycle-lab plot``: figures and tables from saved rows."""

import sys
from argparse import Namespace

from pcycle_lab.report.sweep import plot_folder


def main(arguments: Namespace) -> int:
    folder = arguments.folder
    for path in plot_folder(folder, arguments.x, arguments.y, arguments.by):
        print(path)
    if any(folder.glob("store/jobs/*/batches/*")):
        print(
            "A sweep in this folder is unfinished. Repeat its command to add the missing runs.",
            file=sys.stderr,
        )
    return 0
