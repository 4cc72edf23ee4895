"""An integer program as a file for any solver: CPLEX's LP format, or free MPS."""

import math
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from pcycle_lab.errors import InputError
from pcycle_lab.solving.program import Program

_LONGEST_NAME = 88  # CBC reads 100 characters, and a doubled name gets a number.
_LINE_WIDTH = 100
_OBJECTIVE = "cost"
_LP_KEYWORDS = re.compile(  # Matches "minimize"
    r"(?i)min(imi[sz]e|imum)?|max(imi[sz]e|imum)?|subject|such|st|bounds?|free|inf.*|nan.*|end"
    r"|gen(erals?)?|int(egers?)?|bin(ary|aries)?|semis?|sos|e(\d.*)?|\d.*|"
)


class _Constraint(NamedTuple):
    """One side of a row: ``matrix[row] @ x`` stands in ``relation`` to ``limit``."""

    name: str
    row: int
    relation: str
    limit: float


def write_program(program: Program, path: Path | str) -> None:
    """Write ``program`` in the format that the suffix of ``path`` names: .lp or .mps.

    The file appears whole or not at all, since a solver might take half of one for a model.
    """
    path = Path(path)
    text = program_text(program, path.suffix.lower().removeprefix("."))
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{os.urandom(16).hex()}.tmp")
    try:
        scratch.write_text(text, encoding="ascii", newline="\n")
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def program_text(program: Program, file_format: str) -> str:
    """``program`` in the format ``lp`` or ``mps``, with names that every solver can read."""
    if file_format not in _WRITERS:
        raise InputError(f"A model is written as lp or mps, not as {file_format!r}.")
    program = _never_empty(program)
    variable_names, row_names = program.names()
    constraints = list(_constraints(program, row_names))
    safe = safe_names([_OBJECTIVE, *(constraint.name for constraint in constraints)])[1:]
    constraints = [each._replace(name=name) for each, name in zip(constraints, safe, strict=True)]
    lines = _WRITERS[file_format](program, safe_names(variable_names), constraints)
    return "\n".join(lines) + "\n"


def safe_names(names: Iterable[str]) -> list[str]:
    """Distinct names of ASCII letters, digits and underscores, as like ``names`` as can be."""
    taken: set[str] = set()
    safe = []
    for position, name in enumerate(names):
        plain = re.sub(r"[^A-Za-z0-9]+", "_", _in_ascii(name)).strip("_")  # Matches "A to B"
        if _LP_KEYWORDS.fullmatch(plain):
            plain = f"x_{plain}"
        plain = plain[:_LONGEST_NAME]
        if plain in taken:
            plain = f"{plain}__{position}"  # No other name has two underscores in a row.
        taken.add(plain)
        safe.append(plain)
    return safe


def _in_ascii(text: str) -> str:
    """``text`` without accents, and with the letters of other scripts as their code points."""
    if text.isascii():
        return text
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return "".join(c if c.isascii() or not c.isalnum() else f"u{ord(c):04x}" for c in letters)


def _never_empty(program: Program) -> Program:
    """Readers want a variable and a constraint, even where there is nothing to decide."""
    limited = np.isfinite(program.lower) | np.isfinite(program.upper)
    if len(program.cost) and limited.any():
        return program
    return Program(
        np.zeros(1),
        csr_array((len(program.lower) + 1, 1)),
        np.append(program.lower, 0.0),
        np.append(program.upper, math.inf),
        ["nothing"],
        [*program.names()[1], "always"],
    )


def _constraints(program: Program, names: Sequence[str]) -> Iterator[_Constraint]:
    limits = zip(program.lower.tolist(), program.upper.tolist(), strict=True)
    for row, (lower, upper) in enumerate(limits):
        if lower == upper:
            yield _Constraint(names[row], row, "=", lower)
            continue
        if lower > -math.inf:
            yield _Constraint(names[row], row, ">=", lower)
        if upper < math.inf:
            yield _Constraint(names[row], row, "<=", upper)


def _number(value: float) -> str:
    """The shortest text that reads back as exactly ``value``."""
    return repr(float(value)).removesuffix(".0")


def _lp(program: Program, variables: list[str], constraints: list[_Constraint]) -> Iterator[str]:
    def terms(columns: Iterable[int], factors: Iterable[float]) -> list[str]:
        return [
            f"{'-' if factor < 0 else '+'} {_number(abs(factor))} {variables[column]}"
            for column, factor in zip(columns, factors, strict=True)
        ]

    yield "Minimize"
    yield from _wrapped([f"{_OBJECTIVE}:", *terms(range(len(variables)), program.cost.tolist())])
    yield "Subject To"
    matrix = program.matrix
    for name, row, relation, limit in constraints:
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        left = terms(matrix.indices[entries].tolist(), matrix.data[entries].tolist())
        yield from _wrapped(
            [f"{name}:", *(left or terms([0], [0])), f"{relation} {_number(limit)}"]
        )
    yield "Generals"
    yield from _wrapped(variables)
    yield "End"


def _wrapped(pieces: list[str]) -> Iterator[str]:
    """``pieces`` on indented lines, since some readers limit the length of a line."""
    line = ""
    for piece in pieces:
        if line and len(line) + len(piece) >= _LINE_WIDTH:
            yield line
            line = "  "
        line += f" {piece}"
    yield line


def _mps(program: Program, variables: list[str], constraints: list[_Constraint]) -> Iterator[str]:
    letter_of = {"=": "E", ">=": "G", "<=": "L"}
    yield "NAME pcycle_lab FREE"  # The last word keeps CBC from reading fixed columns.
    yield "ROWS"
    yield f" N {_OBJECTIVE}"
    yield from (f" {letter_of[each.relation]} {each.name}" for each in constraints)
    yield "COLUMNS"
    yield " first_integer 'MARKER' 'INTORG'"
    matrix = program.matrix[[each.row for each in constraints]].tocsc()
    for column, variable in enumerate(variables):
        yield f" {variable} {_OBJECTIVE} {_number(program.cost[column])}"
        entries = slice(matrix.indptr[column], matrix.indptr[column + 1])
        for row, factor in zip(matrix.indices[entries], matrix.data[entries], strict=True):
            yield f" {variable} {constraints[row].name} {_number(factor)}"
    yield " last_integer 'MARKER' 'INTEND'"
    yield "RHS"
    yield from (f" limits {each.name} {_number(each.limit)}" for each in constraints)
    yield "BOUNDS"  # Without them, some readers take an integer for 0 or 1.
    yield from (f" PL bounds {variable}" for variable in variables)
    yield "ENDATA"


_WRITERS = {"lp": _lp, "mps": _mps}
