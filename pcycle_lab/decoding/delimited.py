"""From text to a table: comments, quotes, brackets and the separator."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from pcycle_lab.decoding.faults import MAX_COLUMNS, MAX_ITEMS, Fault, require_at_most
from pcycle_lab.decoding.numerals import is_number
from pcycle_lab.decoding.separators import (
    SEPARATORS,
    find_separator,
    space_splitter,
    split_at_gaps,
    split_at_spaces,
)
from pcycle_lab.decoding.table import MAX_PREAMBLE, SPREADSHEET_ERROR, Row, Table
from pcycle_lab.decoding.text import numbered_lines

# Matches "sep=;"
DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)  # Excel's first line

_COMMENT = re.compile(r"\s*+(#+|%+|//)")  # Matches "# note"
_RULE = re.compile(r"[\s|+:]*+[-=_]{3}[-=_\s|+:]*+")  # Matches "|---|---|"
# Matches "edges = [(1, 2)],"
_BRACKETED = re.compile(r"\s*+(\w++ *= *)?[\[({]++(.*?)[\])}]++[,;]?\s*+")
# Matches "A B {'km': 80}"
_NETWORKX_LINE = re.compile(r"\s*+(?:(\S++)\s++(\S++)\s++|([^,{]++),([^,{]++),)\{(.*)\}\s*+")
_NETWORKX_ITEM = re.compile(r"'([^']{1,80})': (?:np\.\w+\()?'?([^,')]{0,80})")  # Matches "'km': 80"
_SAMPLE_LINES = 200  # from which the separator is chosen
_LAST_LINES = 3
_SAMPLE_CHARACTERS = 500_000
_KEPT_LINES = 10 * MAX_PREAMBLE  # comments, and lines that may be a header


def split_text(text: str, *, by_last_lines: bool = False) -> Table:
    """The rows of a text table, whatever its separator. Only the last lines may show that."""
    lines = [line for _, line in numbered_lines(text)]
    declared = DECLARED_SEPARATOR.fullmatch(lines[0])
    if declared:
        lines[0] = ""
    comments = _take_comments(lines)
    sample = _sample(lines)
    if all(map(_NETWORKX_LINE.fullmatch, sample)):
        return _networkx_table(lines)
    if _is_one_literal(sample):
        lines, sample = list(map(_unbracketed, lines)), list(map(_unbracketed, sample))
    # Titles and count lines are at the top, so the lower half speaks for the table.
    telling = sample[-_LAST_LINES:] if by_last_lines else sample[len(sample) // 2 :]
    separator = declared[1] if declared else find_separator(telling)
    return Table(
        _kept(_rows(lines, separator, sample)),
        separator=separator,
        comments=[Row(n, _comment_cells(line, separator)) for n, line in comments.items()],
        top_lines=dict(enumerate(lines[:_KEPT_LINES], 1)) | comments,
    )


def other_splits(table: Table, row: Row) -> list[Row]:
    """The row as each separator would split it, for a header that differs from its rows."""
    line = table.top_lines.get(row.number, "")[:2000]
    splits = [line.split(separator) for separator in SEPARATORS if separator in line]
    splits += [split_at_gaps(line), split_at_spaces(line)]
    return [Row(row.number, [cell.strip(' \t"') for cell in cells]) for cells in splits]


def records_table(records: list[tuple[int, dict[str, str]]], separator: str = "") -> Table:
    """Numbered records as rows, under a header of their field names."""
    names = list(dict.fromkeys(name for _, record in records for name in record))
    require_at_most(len(names), MAX_COLUMNS, "columns")
    require_at_most(len(names) * len(records), MAX_ITEMS, "cells")
    rows = [Row(number, [record.get(name, "") for name in names]) for number, record in records]
    return Table([row for row in (Row(1, names), *rows) if row.filled], separator=separator)


def _take_comments(lines: list[str]) -> dict[int, str]:
    """Blank the comments and ruled lines, and return the first comments by line number."""
    comments = {}
    for index, line in enumerate(lines):
        if (mark := _COMMENT.match(line)) and not SPREADSHEET_ERROR.match(line.lstrip()):
            comments[index + 1], lines[index] = line[mark.end() :], ""
        elif _RULE.fullmatch(line):
            lines[index] = ""
    return dict(islice(comments.items(), _KEPT_LINES))


def _sample(lines: list[str]) -> list[str]:
    sample = list(islice((line for line in lines if line.strip(" \t,;")), _SAMPLE_LINES))
    if not sample:
        raise Fault("", "The file has comments or separators, but no data. Export it again.")
    return sample[: max(5, _SAMPLE_CHARACTERS // max(map(len, sample)))]


def _bracketed(line: str) -> re.Match[str] | None:
    return _BRACKETED.fullmatch(line) if len(line) < 5000 else None


def _is_one_literal(sample: list[str]) -> bool:
    """Whether each line is a bracketed row, and no second variable is assigned."""
    matches = list(map(_bracketed, sample))
    return all(matches) and not any(match and match[1] for match in matches[1:])


def _unbracketed(line: str) -> str:
    match = _bracketed(line)
    return match[2].replace("'", '"') if match else line


def _rows(lines: list[str], separator: str, sample: list[str]) -> Iterator[Row]:
    if separator != " ":
        return _csv_rows(lines, separator)
    split = space_splitter(sample)
    return (Row(number, split(line)) for number, line in enumerate(lines, 1))


def _kept(rows: Iterator[Row]) -> list[Row]:
    kept, cells = [], 0
    for row in rows:
        if any(row.cells):
            cells += len(row.cells)
            require_at_most(row.width, MAX_COLUMNS, "columns", f"line {row.number}")
            require_at_most(cells, MAX_ITEMS, "cells")
            kept.append(row)
    return kept


def _comment_cells(line: str, separator: str) -> list[str]:
    if separator != " " and separator in line.strip():
        return [cell.strip() for cell in line.split(separator, MAX_COLUMNS)]
    return split_at_spaces(line[:500])


def _csv_rows(lines: list[str], separator: str) -> Iterator[Row]:
    spaces_after_quote = re.compile(rf'" +(?={re.escape(separator)}|$)')  # Matches '"  ,'
    feed = (spaces_after_quote.sub('"', line) + "\n" for line in lines)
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


def _networkx_table(lines: list[str]) -> Table:
    """Lines like ``1 2 {'weight': 80}``, which are matched and never evaluated."""
    records = []
    for number, line in enumerate(lines, 1):
        if match := _NETWORKX_LINE.fullmatch(line):
            items = dict(_NETWORKX_ITEM.findall(match[5]))
            source, target = (name.strip() for name in match.groups()[:4] if name)
            records.append((number, {**items, "source": source, "target": target}))
        elif line.strip():
            raise Fault(f"line {number}", "The line is broken or cut short. Correct it.")
    return records_table(records, " ")
