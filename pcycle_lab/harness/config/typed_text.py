"""Reading names and paths as they were typed.

Hydra's grammar would refuse ``Zürich (1)`` and turn ``007`` or ``1e3`` into something else, so the
keys that hold users' own text are read here. Quotes, and Hydra's backslashes, still work.
"""

import glob
import os
import re
from pathlib import Path

from pcycle_lab.errors import InputError

_QUOTED = r"""(?:"[^"]*"|'[^']*')"""
_ITEM = re.compile(rf"""\s*(?:{_QUOTED}\s*|[^,]*)(?=,|\Z)""")  # Matches '"a, b"'
_NAME = rf"""\s*(?:{_QUOTED}\s*|[^,]+?)"""
_PAIR = re.compile(rf"""\s*(?:null|\[({_NAME}),({_NAME})\])\s*(?=,|\Z)""")  # Matches "[from,to]"


def read_texts(
    text: str, *, sweep: bool, is_path: bool, globs: bool = True
) -> tuple[str | None, ...]:
    """In a sweep, commas part the values, unless they are quoted or in an existing file's name.

    With ``globs``, the path ``glob(PATTERN)`` stands for the files that match.
    """
    if is_path and os.path.lexists(text):
        return (text,)
    items = [match[0] for match in _parts(_ITEM, text)]
    if len(items) > 1 and not sweep:
        return (text,)
    values: list[str | None] = []
    for item in items:
        if is_path and globs and item.strip().startswith("glob(") and not os.path.lexists(item):
            values += _matching_files(item.strip())
        else:
            values.append(None if item.strip() == "null" else _unquoted(item))
    return tuple(values)


def _matching_files(item: str) -> list[str]:
    if not item.endswith(")"):
        raise InputError(
            "For paths, glob() takes one pattern and no comma, as in glob(networks/*.gml). For "
            "several patterns, write glob(*.gml),glob(*.csv)."
        )
    pattern = _unquoted(item.removeprefix("glob(").removesuffix(")"))
    found = glob.glob(os.path.expanduser(pattern), recursive=True)  # noqa: PTH111, PTH207
    files = sorted(path for path in found if Path(path).is_file())
    if not files:
        raise InputError(f"{item} matches no file. The pattern starts from the working folder.")
    return files


def read_pairs(key: str, text: str) -> tuple[list[str] | None, ...]:
    """Read ``[A,B]`` or ``null``, or several of them parted by commas."""
    matches = _parts(_PAIR, text)
    if not matches or matches[-1].end() < len(text):
        raise InputError(
            f"{key} needs two names, as in {key}=[from,to], but got {text!r}. Put a name that "
            "holds a comma in quotes."
        )
    return tuple([_unquoted(m[1]), _unquoted(m[2])] if m[1] else None for m in matches)


def quoted(text: str) -> str:
    """Write ``text`` so that `read_texts` and `read_pairs` give it back."""
    if "," not in text and text != "null" and _unquoted(text) == text:
        return text
    return f"'{text}'" if '"' in text else f'"{text}"'


def _parts(pattern: re.Pattern[str], text: str) -> list[re.Match[str]]:
    """The matches that follow each other from the start of ``text``, with a comma between."""
    matches, start = [], 0
    while start <= len(text) and (match := pattern.match(text, start)):
        matches.append(match)
        start = match.end() + 1
    return matches


def _unquoted(item: str) -> str:
    if re.fullmatch(_QUOTED, item.strip()):  # Matches '"a, b"'
        return item.strip()[1:-1]
    if os.path.lexists(item):
        return item
    if os.name == "nt":  # There a backslash parts folders.
        return item.strip()
    # Hydra's own way to write brackets and spaces is a backslash before each.
    return re.sub(r"\\([ ()\[\]{}=:])", r"\1", item.strip())  # Matches "\\(1\\)"
