"""``draws.csv``: a line for each draw behind the cells of a figure or table."""

from collections.abc import Sequence

from pcycle_lab.files.atomic import write_file
from pcycle_lab.report.analysis.cells import NETWORK_KEY, Cell, rival
from pcycle_lab.report.analysis.sweeps import swept
from pcycle_lab.report.document.section import Section
from pcycle_lab.report.tables.records import Record, records_csv

_ALWAYS = ("network", "traffic", "max_length_km", "method")


def write_draws(section: Section, cells: Sequence[Cell], times: Sequence[Cell] = ()) -> None:
    """Write the file and link to it. A draw that ``times`` has too gets its solve time."""
    others = [name for name in swept(cells) if name not in (*_ALWAYS, NETWORK_KEY)]
    records = []
    for cell in cells:
        settings = cell.pick([*_ALWAYS, *others]) | {"network": cell[NETWORK_KEY]}
        timed = rival(times, cell, cell["method"])
        for seed, run in cell.runs.items():
            record = settings | {name: run[name] for name in ("seed", "redundancy", "run_id")}
            records.append(record | (_time_fields(timed, seed) if times else {}))
    path = section.folder / "draws.csv"
    write_file(path, records_csv(records))
    section.links("Every draw behind these cells as", [path])


def _time_fields(timed: Cell | None, seed: int) -> Record:
    run = timed.runs.get(seed, {}) if timed else {}
    return {
        "solve_s": run.get("solve_s"),
        "hit_time_limit": run.get("hit_time_limit"),
        "timed_run_id": run.get("run_id"),
    }
