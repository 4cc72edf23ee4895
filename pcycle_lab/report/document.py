"""An experiment's saved rows as a section, and the sections as ``report.md``."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from pcycle_lab.atomic import write_atomically
from pcycle_lab.errors import InputError
from pcycle_lab.report import remarks
from pcycle_lab.report.cells import Cell, cells_of
from pcycle_lab.report.experiments import density, fig2, generic, scaling, table1, table2, variants
from pcycle_lab.report.section import Section
from pcycle_lab.report.verdicts import FEWEST_SEEDS
from pcycle_lab.rows import read_runs

KINDS: dict[str, Callable[[Section, Sequence[Cell], Mapping[str, Any]], None]] = {
    "table1": table1.render,
    "fig2": fig2.render,
    "table2": table2.render,
    "scaling": scaling.render,
    "density": density.render,
    "variants": variants.render,
    "sweep": generic.render,
}

_INTRODUCTION = f"""\
# p-Cycle design: results

"The letter" is Z. Zhang, W.-D. Zhong and B. Mukherjee, "A Heuristic Method for Design of
Survivable WDM Networks With p-Cycles", IEEE Communications Letters, 2004,
DOI 10.1109/LCOMM.2004.832772. A figure labelled *published* or *the letter* is quoted from it.
Every other figure is computed from the saved runs that its section links to.

## How to read this

- **Redundancy** is spare units over protected working units. Differences are in percentage points.
- **Methods.** ILP is the integer program over all candidate cycles, and ER the letter's
  efficiency-ratio heuristic. TS and AE are the ILP over cycles preselected by topological score
  or a priori efficiency. Colgen (column generation) and Joint (routes and cycles chosen together)
  are not in the letter.
- **a ± b** is a mean over seeds with its 95% t interval. Methods see the same traffic on a seed,
  and are compared seed by seed. **a× (b–c)** is a geometric mean of ratios with its interval.
- **Marks.** † the time limit ended a run; ‡ an ILP stopped short of a proof for another reason;
  § preselection kept every candidate, so it is the full ILP; (n of N) only n of the N seeds gave a
  design, and the mean is over those.
- **Checks.** A claim's rule turns it into checks. Each is met (✓) or missed (✗) by its mean, and
  is a close call (?) if its interval, or the remaining gap of an unproved ILP, reaches the other
  side of the rule. A check needs at least {FEWEST_SEEDS} seeds.
- **Verdicts.** *Holds*: every check is met. *Holds in part*: some are met, and the others are
  missed or cannot be made. *Does not hold*: none of those made is met. *Cannot be tested*: none
  can be made.
"""


def render_experiment(
    folder: str | Path, kind: str, title: str, published: Mapping[str, Any] | None = None
) -> str:
    """Write an experiment's figures and tables beside its rows, and return its section.

    Parameters
    ----------
    folder
        Holds ``runs.csv`` and ``designs/``. The section's links start at its parent.
    kind
        ``table1``, ``fig2``, ``table2``, ``scaling``, ``density``, ``variants`` or ``sweep``.
    title
        The section's heading.
    published
        The letter's figures, as the experiment's file gives them.
    """
    if kind not in KINDS:
        raise InputError(f"An experiment's kind must be one of {', '.join(KINDS)}, not {kind!r}.")
    # Not resolve(): a link's own name is the one that the report can reach.
    place = Path(os.path.normpath(Path(folder).absolute()))
    cells, section = cells_of(read_runs(folder)), Section(place, title)
    try:
        KINDS[kind](section, cells, published or {})
        remarks.about_runs(section, cells)
    except OSError as error:
        raise InputError(f"Cannot write in {folder}: {error.strerror}.") from None
    return section.markdown()


def write_report(out: str | Path, sections: Sequence[str]) -> Path:
    """Write ``report.md`` in ``out``: how to read it, then the sections."""
    path = Path(out) / "report.md"
    try:
        write_atomically(
            path, "\n".join(f"{part.strip()}\n" for part in (_INTRODUCTION, *sections))
        )
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    return path
