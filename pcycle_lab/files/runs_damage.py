"""What a spreadsheet does to ``runs.csv`` on opening it: ids become numbers, and points vanish."""

import math
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.files.folder import STORE, ids_in
from pcycle_lab.model.kinds import COMMAND, TASK_KINDS

_WITH_EXPONENT = re.compile(r"\d([.,]\d+)?[eE][+-]\d+")  # Matches "1.23E+15"
_READS_AS_NUMBER = re.compile(r"\d+(e\d{1,3})?")  # Matches "12e345"


def repair_ids(columns: dict[str, list[Any]], places: list[str], file: Path) -> None:
    """Put back each ``run_id`` that became a number, from the files beside ``file``.

    An id or a digest that stays lost changes no figure, so it costs only a warning. Two runs that
    now share an id are refused, since one would be taken for a copy of the other.
    """
    run_ids = columns["run_id"]
    lost = _repair_run_ids(run_ids, file.parent)
    for index in lost:
        if run_ids.count(run_ids[index]) > 1:
            raise Fault(
                places[index],
                f"a spreadsheet has turned two run ids into the number {run_ids[index]}. Take the "
                "runs.csv that pcycle-lab wrote, and import run_id as text.",
            )
    damaged = {"run_id": lost[0]} if lost else {}
    for name, values in columns.items():
        if name.endswith(("digest", "commit")):
            damaged |= _first_number(name, values)
    for name, index in damaged.items():
        warnings.warn(
            f"{file}, {places[index]}: a spreadsheet has turned {name} into the number "
            f"{shown(columns[name][index])}, so it no longer matches other files.",
            stacklevel=2,
        )


def require_decimals(row: Mapping[str, Any], where: str) -> None:
    """Refuse a row whose decimal points were taken for thousands separators.

    That multiplies a value by 1,000 or more, which shows in those that the row determines.
    """
    spare, working = row.get("spare_units"), row.get("working_units")
    protected = (working or 0) - (row.get("unprotected_units") or 0)
    most = {"gap": 1.0, "dual_restorability": 1.0, "worst_dual_restorability": 1.0}
    if spare is not None and protected > 0:
        most["redundancy"] = spare / protected
    for mean, longest in (("mean_path_hops", "max_path_hops"), ("mean_path_km", "max_path_km")):
        most[mean] = row.get(longest) or math.inf
    if kind := TASK_KINDS.get(row.get(COMMAND) or ""):
        shares = (one for one in kind.results.values() if one.most < math.inf)
        most = {one.name: one.most / one.scale for one in shares}
        if row.get("counted") and row.get("blocked") is not None:
            most["blocking"] = row["blocked"] / row["counted"]
    for name, limit in most.items():
        if (row.get(name) or 0) > 500 * limit > 0:
            raise Fault(
                where,
                f"{name} is {row[name]:g}, so a spreadsheet has dropped the decimal points. Take "
                "the runs.csv that pcycle-lab wrote, and import it with a decimal point.",
            )


def _repair_run_ids(run_ids: list[Any], folder: Path) -> list[int]:
    """Repair ``run_ids`` in place, and return the places of those that could not be."""
    suspects = [index for index, run_id in enumerate(run_ids) if _is_number(run_id or "")]
    if not suspects:
        return []
    numeric = _stored_ids_like_numbers(folder)
    lost = []
    for index in suspects:
        matches = [run_id for run_id in numeric if _became(run_id, run_ids[index])]
        if len(matches) == 1:
            run_ids[index] = matches[0]
        elif _WITH_EXPONENT.fullmatch(run_ids[index]):
            lost.append(index)
    return lost


def _stored_ids_like_numbers(folder: Path) -> list[str]:
    """The ids of the folder's records and saved files that a spreadsheet takes for numbers."""
    places = (STORE, *(kind.folder for kind in TASK_KINDS.values()))
    stored = {run_id for place in places for run_id in ids_in(folder / place)}
    return [run_id for run_id in stored if _READS_AS_NUMBER.fullmatch(run_id)]


def _first_number(name: str, values: list[Any]) -> dict[str, int]:
    for index, value in enumerate(values):
        if isinstance(value, str) and _WITH_EXPONENT.fullmatch(value):
            return {name: index}
    return {}


def _is_number(text: str) -> bool:
    return text.isdecimal() or bool(_WITH_EXPONENT.fullmatch(text))


def _became(run_id: str, number: str) -> bool:
    """Whether a spreadsheet could show ``run_id`` as ``number``, which keeps up to 15 digits."""
    digits = min(15, len(re.sub(r"\D", "", number.upper().partition("E")[0])))  # Matches "1.23"
    return math.isclose(
        float(run_id), float(number.replace(",", ".")), rel_tol=10.0 ** (1 - digits)
    )
