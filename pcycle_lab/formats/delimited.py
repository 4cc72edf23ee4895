"""From text to a table: the separator, quotes and comments."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator

from pcycle_lab.formats.faults import (
    MAX_COLUMNS,
    MAX_ITEMS,
    MAX_LINE,
    MAX_LINES,
    Fault,
    require_at_most,
)
from pcycle_lab.formats.numerals import is_number
from pcycle_lab.formats.table import MAX_PREAMBLE, SPREADSHEET_ERROR, Row, Table
from pcycle_lab.formats.vocabulary import KM_PER_UNIT, mentions_length

_COMMENT = re.compile(r"\s*+(#+|%+|//)")
_RULE = re.compile(r"[\s|+:]*+[-=_]{3}[-=_\s|+:]*+")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_BRACKETED = re.compile(r"\s*+(?:\w++ *= *)?[\[({]++(.*?)[\])}]++[,;]?\s*+")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_NAMED_NODE = re.compile(r"(?i)(?<!\S)(node (\d+|\w)|(source|target|destination) node)(?!\S)")
_NETWORKX_LINE = re.compile(r"\s*+(\S++)\s++(\S++)\s++\{(.*)\}\s*+")
_NETWORKX_ITEM = re.compile(r"'([^']{1,80})': (?:np\.\w+\()?'?([^,')]{0,80})")
_SAMPLE = 200  # lines from which the separator is chosen
_SAMPLE_CHARACTERS = 500_000


def split_text(text: str) -> Table:
    require_at_most(text.count("\n"), MAX_LINES, "lines")
    lines = text.split("\n")
    declared = _DECLARED.fullmatch(lines[0])
    comments = {}
    for index, line in enumerate(lines):
        require_at_most(len(line), MAX_LINE, "characters in a line", f"line {index + 1}")
        if (mark := _COMMENT.match(line)) and not SPREADSHEET_ERROR.match(line.lstrip()):
            comments[index + 1], lines[index] = line[mark.end() :], ""
        elif _RULE.fullmatch(line) or (declared and index == 0):
            lines[index] = ""
    sample = [line for line in lines if line.strip(" \t,;")][:_SAMPLE]
    sample = sample[: max(5, _SAMPLE_CHARACTERS // max(map(len, sample), default=1))]
    if not sample:
        raise Fault("", "The file has comments or separators, but no data. Export it again.")
    if all(map(_NETWORKX_LINE.fullmatch, sample)):
        return _networkx_table(lines)
    if all(len(line) < 5000 and _BRACKETED.fullmatch(line) for line in sample):
        lines = [_unbracketed(line) for line in lines]
        sample = [_unbracketed(line) for line in sample]
    separator = declared[1] if declared else _separator(sample)
    if separator == " ":
        split = _space_splitter(sample)
        rows = (Row(number, split(line)) for number, line in enumerate(lines, 1))
        table = Table(_kept(rows), separator=" ")
    else:
        table = Table(_kept(_csv_rows(lines, separator)), separator=separator)
    for number, line in list(comments.items())[: 10 * MAX_PREAMBLE]:
        fields = line.split(separator, MAX_COLUMNS) if separator in line.strip() else None
        cells = _words(line[:500]) if separator == " " or not fields else fields
        table.comments.append(Row(number, [cell.strip() for cell in cells]))
    return table


def _unbracketed(line: str) -> str:
    match = _BRACKETED.fullmatch(line) if len(line) < 5000 else None
    return match[1].replace("'", '"') if match else line


def _kept(rows: Iterator[Row]) -> list[Row]:
    kept, cells = [], 0
    for row in rows:
        if any(row.cells):
            cells += len(row.cells)
            require_at_most(row.width, MAX_COLUMNS, "columns", f"line {row.number}")
            require_at_most(cells, MAX_ITEMS, "cells")
            kept.append(row)
    return kept


def _separator(sample: list[str]) -> str:
    """The first separator that most lines have. Commas come last: they also occur in numbers."""
    # Titles and count lines are at the top, so the lower half speaks for the table.
    bare = [re.sub(r'"[^"]*"', "q", line) for line in sample[len(sample) // 2 :]]
    for separator in "\t;|,":
        inner = [line.strip().rstrip(";") if separator == ";" else line.strip() for line in bare]
        holding = [
            line
            for line, core in zip(bare, inner, strict=True)
            if separator in core or line.count(separator) > 1
        ]
        if 2 * len(holding) > len(bare) and not _only_looks_like(separator, holding):
            return separator
    return " "


def _only_looks_like(separator: str, lines: list[str]) -> bool:
    """Whether commas are decimal marks, or tabs are only part of the spacing."""
    if separator == ",":
        decimal = not any(re.search(r"(?<!\d),|,(?!\d)", line) for line in lines)
        return decimal and all(len(line.split()) > 2 for line in lines)
    if separator != "\t":
        return False
    if all(re.search(r"[,;]\t", line) for line in lines):
        return True
    cells = [[cell.strip() for cell in line.split("\t")] for line in lines]
    if len({len(line.split()) for line in lines}) > 1:
        return False
    mixed = any(
        " " in cell and not is_number(cell) and all(map(is_number, cell.split()))
        for row in cells
        for cell in row
    )
    uneven = len({len(line.rstrip().split("\t")) for line in lines}) > 1
    padded = len(set(map(len, cells))) > 1 and all(row[0] for row in cells)
    return mixed or (uneven and padded)


def _csv_rows(lines: list[str], separator: str) -> Iterator[Row]:
    closed = re.compile(rf'" +(?={re.escape(separator)}|$)')
    feed = (closed.sub('"', line) + "\n" for line in lines)
    reader = csv.reader(feed, delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield Row(number, _without_remark([cell.strip() for cell in cells]))
            number = reader.line_num + 1
    except (csv.Error, ValueError):
        raise Fault(
            f"line {number}", "A quote never closes, or text follows it. Correct the quotes."
        ) from None


def _without_remark(cells: list[str]) -> list[str]:
    """Cut a comment that follows a number. After a word, # may be part of a name."""
    for column, cell in enumerate(cells):
        if " #" in cell and is_number(value := cell.partition(" #")[0].strip()):
            return [*cells[:column], value]
    if cells and cells[-1].endswith(";") and is_number(cells[-1][:-1]):
        cells[-1] = cells[-1][:-1]
    return cells


def _space_splitter(sample: list[str]) -> Callable[[str], list[str]]:
    """Split at any space, unless wider gaps line up columns whose names hold spaces."""
    by_word, by_gap = (Counter(len(split(line)) for line in sample) for split in (_words, _columns))
    width, count = by_gap.most_common(1)[0]
    spaced = all(
        not all(map(is_number, cell.split()))
        for line in sample
        for cell in _columns(line)
        if " " in cell
    )
    fits = width > 1 and spaced and count >= by_word.most_common(1)[0][1]
    return _columns if fits and '"' not in "".join(sample) else _words


def _columns(line: str) -> list[str]:
    return re.split(r"\s{2,}|\t", re.sub(r"\s#(\s.*|$)", "", line).strip())


def _words(line: str) -> list[str]:
    cells: list[str] = []
    if line.lower().count("node") > 1:  # Node A and Node B. A lone "node" is a matrix's corner.
        line = _NAMED_NODE.sub(r'"\g<0>"', line) if '"' not in line else line
    for match in _WORD.finditer(line.rstrip().rstrip(";")):
        word = match[2]
        if word is None:
            cells.append(match[1].strip())
        elif word.startswith(("#", "//")) and not SPREADSHEET_ERROR.match(word):
            break
        elif cells and len(cells[-1]) < 80 and _continues(cells[-1], word):
            cells[-1] += " " + word
        elif word not in ("->", "--", "<->", "→"):
            cells.append(word)
    return cells


def _continues(cell: str, word: str) -> bool:
    """Whether ``word`` belongs to the cell before it, as in Distance (km) and 12 km."""
    if word.strip("()[]").lower() in KM_PER_UNIT and len(word) > 1:
        return is_number(cell) or mentions_length(cell) or word[0] in "(["
    if word[0] in "([" or word == "in":
        return mentions_length(cell) or word.lower().endswith(("bps)", "/s)"))
    return False


def _networkx_table(lines: list[str]) -> Table:
    """Lines like ``1 2 {'weight': 80}``, which are matched and never evaluated."""
    records = []
    for number, line in enumerate(lines, 1):
        if match := _NETWORKX_LINE.fullmatch(line):
            items = dict(_NETWORKX_ITEM.findall(match[3]))
            records.append((number, {**items, "source": match[1], "target": match[2]}))
        elif line.strip():
            raise Fault(f"line {number}", "The line is broken or cut short. Correct it.")
    return records_table(records, " ")


def records_table(records: list[tuple[int, dict[str, str]]], separator: str = "") -> Table:
    """Numbered records as rows, under a header of their field names."""
    names = list(dict.fromkeys(name for _, record in records for name in record))
    require_at_most(len(names), MAX_COLUMNS, "columns")
    require_at_most(len(names) * len(records), MAX_ITEMS, "cells")
    rows = [Row(number, [record.get(name, "") for name in names]) for number, record in records]
    return Table([row for row in (Row(1, names), *rows) if row.filled], separator=separator)
