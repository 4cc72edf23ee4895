"""Which pages each kind of experiment gets, and the one way from saved rows to those pages."""

import os
from collections.abc import Callable
from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.files.runs_csv import read_runs
from pcycle_lab.model.kinds import DESIGN, SIMULATION
from pcycle_lab.report.analysis.cells import cells_of
from pcycle_lab.report.document.pages import Pages, Summary
from pcycle_lab.report.letter import fig2, proofs, remarks, table1, table2
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.letter.setting import Published
from pcycle_lab.report.studies import (
    availability,
    blocking,
    calibration,
    centralized,
    density,
    first_fit,
    generic,
    limits,
    scaling,
    schemes,
    stand_ins,
    variants,
)

KINDS: dict[str, Callable[[Pages, Results], None]] = {
    "table1": table1.render,
    "fig2": fig2.render,
    "table2": table2.render,
    "calibration": calibration.render,
    "stand_ins": stand_ins.render,
    "centralized": centralized.render,
    "density": density.render,
    "scaling": scaling.render,
    "variants": variants.render,
    "schemes": schemes.render,
    "limits": limits.render,
    "availability": availability.render,
    "first_fit": first_fit.render,
    "blocking": blocking.render,
    "sweep": generic.render,
}

OF_SIMULATIONS = ("first_fit", "blocking")
"""The kinds that show simulations. ``sweep`` shows any rows, and the others show designs."""


def render_experiment(
    folder: str | Path,
    kind: str,
    title: str,
    published: Published | None = None,
    *,
    proved: bool = False,
) -> Summary:
    """Write an experiment's figures and tables in its folder, and its pages beside that folder.

    Parameters:
        folder: Holds ``runs.csv`` and ``designs/``.
        kind: One of :data:`KINDS`.
        title: The heading of its page.
        published: A paper's figures, as the experiment's file gives them.
        proved: Whether its redundancies come from proofs, whose faults the summary then lists.
    """
    if kind not in KINDS:
        raise InputError(f"An experiment's kind must be one of {', '.join(KINDS)}, not {kind!r}.")
    results = Results(cells_of(read_runs(folder)), published or {}, proved)
    found, needed = results.cells[0].kind, SIMULATION if kind in OF_SIMULATIONS else DESIGN
    if kind != "sweep" and found is not needed:
        raise InputError(f"The kind {kind} shows {needed.noun}s, and these runs are {found.noun}s.")
    # Not resolve(): a link's own name is the one that the report can reach.
    pages = Pages(Path(os.path.normpath(Path(folder).absolute())), title)
    if proved:
        pages.faults = proofs.proof_faults(results.cells)
        remarks.show_faults(pages.main, pages.faults)
    try:
        KINDS[kind](pages, results)
    except OSError as error:
        raise InputError(f"Cannot write in {folder}: {error.strerror}.") from None
    remarks.show_runs(pages.main, results)
    return pages.write()
