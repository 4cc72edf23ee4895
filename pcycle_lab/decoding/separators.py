"""Which separator a text table has, and how a line is split at white space."""

import re
from collections import Counter
from collections.abc import Callable

from pcycle_lab.decoding.numerals import is_number
from pcycle_lab.decoding.table import SPREADSHEET_ERROR
from pcycle_lab.decoding.words import KM_PER_UNIT, mentions_length

SEPARATORS = "\t;|,"  # Commas come last: they also occur in numbers.

_WORD = re.compile(r'"([^"]*)"|(\S+)')  # Matches '"New York"'
_NAMED_NODE = re.compile(  # Matches "node 1"
    r"(?i)(?<!\S)(node (\d+|\w)|(source|target|destination) node|port [abz12])(?!\S)"
)
_ARROWS = ("->", "--", "<->", "→")


def find_separator(sample: list[str]) -> str:
    """The first separator that most lines have, or a space."""
    lines = [re.sub(r'"[^"]*"', "q", line) for line in sample]  # Matches '"Paris, FR"'
    for separator in SEPARATORS:
        holding = [line for line in lines if _is_parted_by(separator, line)]
        if 2 * len(holding) <= len(lines):
            continue
        if separator == "," and _commas_are_decimal(holding):
            continue
        if separator == "\t" and _tabs_are_spacing(holding):
            continue
        return separator
    return " "


def space_splitter(sample: list[str]) -> Callable[[str], list[str]]:
    """Split at any space, unless wider gaps line up columns whose names hold spaces."""
    width, lines_by_gaps = _commonest_width(split_at_gaps, sample)
    _, lines_by_spaces = _commonest_width(split_at_spaces, sample)
    joins_numbers = any(
        " " in cell and all(map(is_number, cell.split()))
        for line in sample
        for cell in split_at_gaps(line)
    )
    aligned = width > 1 and not joins_numbers and lines_by_gaps >= lines_by_spaces
    return split_at_gaps if aligned and '"' not in "".join(sample) else split_at_spaces


def split_at_gaps(line: str) -> list[str]:
    """The cells between tabs or runs of two spaces or more, up to a remark."""
    # Matches "A  B", "A B # note"
    return re.split(r"\s{2,}|\t", re.sub(r"\s#(\s.*|$)", "", line).strip())


def split_at_spaces(line: str) -> list[str]:
    """The words up to a remark. Quoted text, ``Node A`` and ``12 km`` each stay one cell."""
    cells: list[str] = []
    for match in _WORD.finditer(_with_node_names_quoted(line).rstrip().rstrip(";")):
        word = match[2]
        if word is None:
            cells.append(match[1].strip())
        elif word.startswith(("#", "//")) and not SPREADSHEET_ERROR.match(word):
            break
        elif cells and _continues(cells[-1], word):
            cells[-1] += " " + word
        elif word not in _ARROWS:
            cells.append(word)
    return cells


def _is_parted_by(separator: str, line: str) -> bool:
    """A single semicolon at the end closes a statement, and parts nothing."""
    inner = line.strip().rstrip(";") if separator == ";" else line.strip()
    return separator in inner or line.count(separator) > 1


def _commas_are_decimal(lines: list[str]) -> bool:
    # Matches "A,B"
    between_digits = not any(re.search(r"(?<!\d),|,(?!\d)", line) for line in lines)
    return between_digits and all(len(line.split()) > 2 for line in lines)


def _tabs_are_spacing(lines: list[str]) -> bool:
    """Whether tabs follow another separator, or mix with spaces to line up equal rows."""
    if all(re.search(r"[,;]\t", line) for line in lines):  # Matches "A,\tB"
        return True
    if len({len(line.split()) for line in lines}) > 1:
        return False
    rows = [line.split("\t") for line in lines]
    return any(map(_holds_spaced_numbers, rows)) or _are_padded_unevenly(lines, rows)


def _holds_spaced_numbers(cells: list[str]) -> bool:
    return any(
        " " in cell and not is_number(cell) and all(map(is_number, cell.split()))
        for cell in map(str.strip, cells)
    )


def _are_padded_unevenly(lines: list[str], rows: list[list[str]]) -> bool:
    """Whether the tabs differ in number, and not as those of a matrix's triangle do."""
    uneven = len({line.rstrip().count("\t") for line in lines}) > 1
    return uneven and len(set(map(len, rows))) > 1 and all(row[0].strip() for row in rows)


def _commonest_width(split: Callable[[str], list[str]], lines: list[str]) -> tuple[int, int]:
    """The commonest number of cells, and how many lines have it."""
    return Counter(len(split(line)) for line in lines).most_common(1)[0]


def _with_node_names_quoted(line: str) -> str:
    # One "node" alone is a keyword or a matrix's corner.
    if line.lower().count("node") > 1 and '"' not in line:
        return _NAMED_NODE.sub(r'"\g<0>"', line)
    return line


def _continues(cell: str, word: str) -> bool:
    """Whether ``word`` belongs to the cell before it, as in Distance (km) and 12 km."""
    if len(cell) >= 80:
        return False
    if word.strip("()[]").lower() in KM_PER_UNIT and len(word) > 1:
        return is_number(cell) or mentions_length(cell) or word[0] in "(["
    if word[0] in "([" or word == "in":
        return mentions_length(cell) or word.lower().endswith(("bps)", "/s)"))
    return False
