"""LaTeX tables that fit the column or page of a two-column journal, with only booktabs.

A table is never scaled. It takes the first of ``_FORMS`` that holds it, and what is still too
wide or too long for a page goes on in further floats, which repeat the rows' names.
"""

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from pcycle_lab.report.tables.layout import PLAIN, Layout
from pcycle_lab.report.text.escaping import for_latex, has_latex_form

Texts = Sequence[str]

_COLUMN_PT, _PAGE_PT, _PADDING_PT = 252, 516, 6
_LINES_A_PAGE = 64
_FLOATS_IN_WAITING = 16  # LaTeX stops if it must hold back too many.
_SHORTEST_HEADING, _LONGEST_NUMBER, _LONGEST_WORD = 11, 40, 20

# Widths are those of Computer Modern, which is wider than IEEE's Times, counted in digits.
_DIGIT_PT = {"footnotesize": 4.25, "scriptsize": 4.0, "tiny": 3.4}
_DIGITS_WIDE = {
    **dict.fromkeys("0123456789acegosvxyz–", 1.0),
    **dict.fromkeys("ijl.,:;'!|[]", 0.6),
    **dict.fromkeys(" -frtI()", 0.75),
    **dict.fromkeys("mw%@#&+=<>±×−≤≥·", 1.65),
    **dict.fromkeys("MW—→∞", 2.05),
}
_BOLD_WIDER = 1.16
_ONE_MARK = re.compile(r"([\d.,]+)([*†‡§¶◊↑↓])")  # Matches "36.5†"
_CAPITAL_DIGITS, _OTHER_DIGITS, _CODE_POINT_DIGITS = 1.55, 1.12, 11.0


@dataclass(frozen=True)
class _Form:
    """A kind of float, a type size, and the characters at which a row's name is broken."""

    environment: str
    size: str
    name_characters: int

    @property
    def width_pt(self) -> int:
        """The room that this kind of float has: one column, or the whole page."""
        return _COLUMN_PT if self.environment == "table" else _PAGE_PT


_FORMS = (
    _Form("table", "footnotesize", 28),
    _Form("table*", "footnotesize", 48),
    _Form("table*", "footnotesize", 28),
    _Form("table*", "scriptsize", 28),
    _Form("table*", "scriptsize", 16),
)
# For rows whose names alone nearly fill a page.
_LAST_RESORTS = (_Form("table*", "scriptsize", 9), _Form("table*", "tiny", 6))


@dataclass(frozen=True)
class _SetColumn:
    """A column broken into lines: first its heading's, then each row's."""

    entries: list[list[str]]
    side: str
    width_pt: float
    over: str
    bold: frozenset[int]


def latex_floats(
    caption: str,
    header: Texts,
    body: Sequence[Texts],
    names: int,
    notes: str,
    layout: Layout = PLAIN,
) -> str:
    """The table as floats. Its first ``names`` columns are text, and the others numbers."""
    form, parts = _fitted(list(zip(header, *body, strict=True)), names, layout)
    reserved = _lines_of(caption, form, 1.3) + 2 + _lines_of(notes, form, 1.0) + bool(layout.over)
    floats: list[str] = []
    for columns in parts:
        for rows in _pages(columns, _LINES_A_PAGE - reserved):
            if floats and len(floats) % _FLOATS_IN_WAITING == 0:
                floats[-1] += "\\clearpage\n"
            title = f"{caption} (Continued.)" if floats else caption
            own = replace(layout, label="") if floats else layout
            floats.append(_float(form, title, columns, rows, notes, own))
    return "% Needs \\usepackage{booktabs}.\n" + "".join(floats)


def _fitted(
    texts: Sequence[Texts], names: int, layout: Layout
) -> tuple[_Form, list[list[_SetColumn]]]:
    """The form, and the columns of each part of the table."""
    for form in _FORMS:
        columns = _set_columns(texts, names, form, layout)
        if _fits(columns, form):
            return form, [columns]
    for form in (_FORMS[2], _FORMS[-1], *_LAST_RESORTS):
        columns = _set_columns(texts, names, form, layout)
        widest = sorted(columns[names:], key=lambda column: column.width_pt)[-1:]
        if _fits([*columns[:names], *widest], form):
            return form, _parts(columns[:names], columns[names:], form)
    return form, _parts([], columns, form)


def _parts(
    names: list[_SetColumn], numbers: Sequence[_SetColumn], form: _Form
) -> list[list[_SetColumn]]:
    parts = [list(names)]
    for column in numbers:
        if not _fits([*parts[-1], column], form):
            parts.append(list(names))
        parts[-1].append(column)
    return parts


def _fits(columns: Sequence[_SetColumn], form: _Form) -> bool:
    return sum(column.width_pt for column in columns) <= form.width_pt


def _set_columns(
    texts: Sequence[Texts], names: int, form: _Form, layout: Layout
) -> list[_SetColumn]:
    columns = []
    for place, (heading, *rows) in enumerate(texts):
        side, characters = ("l", form.name_characters) if place < names else ("r", _LONGEST_NUMBER)
        entries = [_broken(text, characters) for text in rows]
        longest = max((len(line) for lines in entries for line in lines), default=0)
        entries.insert(0, _broken(heading, max(longest, min(_SHORTEST_HEADING, characters))))
        widest = max(_digits_wide(_mark_apart(line)[0]) for lines in entries for line in lines)
        bold = frozenset(row + 1 for row, column in layout.bold if column == place)
        over = layout.over[place] if layout.over else ""
        widest = max(
            widest * (_BOLD_WIDER if bold else 1),
            _digits_wide(over) / (layout.over.count(over) or 1),
        )
        width_pt = widest * _DIGIT_PT[form.size] + _PADDING_PT
        columns.append(_SetColumn(entries, side, width_pt, over, bold))
    return columns


def _broken(text: str, characters: int) -> list[str]:
    """Lines of about ``characters``. A word is broken only if it is too long for any line."""
    if _digits_wide(text) > 2 * len(text):  # Mostly code points, each as wide as a word.
        characters = max(characters // 6, 1)
    very_long = any(len(word) > max(characters, _LONGEST_WORD) for word in text.split())
    split_words = very_long or not all(map(has_latex_form, text))
    lines = textwrap.wrap(text, characters, break_long_words=split_words, break_on_hyphens=False)
    return lines or [""]


def _digits_wide(text: str) -> float:
    def width(character: str) -> float:
        if not has_latex_form(character):
            return _CODE_POINT_DIGITS
        usual = _CAPITAL_DIGITS if character.isupper() else _OTHER_DIGITS
        return _DIGITS_WIDE.get(character, usual)

    return sum(map(width, text))


def _lines_of(paragraph: str, form: _Form, stretch: float) -> int:
    """``stretch`` allows for a wider type, such as the small capitals of IEEE's captions."""
    return math.ceil(stretch * _digits_wide(paragraph) * _DIGIT_PT["footnotesize"] / form.width_pt)


def _pages(columns: Sequence[_SetColumn], lines: int) -> Iterator[list[int]]:
    """The rows of each float, counted from 1, so that they and the heading keep to ``lines``."""
    heading, *heights = (
        max(map(len, row)) for row in zip(*(c.entries for c in columns), strict=True)
    )
    rows: list[int] = []
    used = heading
    for row, height in enumerate(heights, start=1):
        if rows and used + height > lines:
            yield rows
            rows, used = [], heading
        rows.append(row)
        used += height
    yield rows


def _float(
    form: _Form,
    caption: str,
    columns: Sequence[_SetColumn],
    rows: Sequence[int],
    notes: str,
    layout: Layout,
) -> str:
    sides = "".join(column.side for column in columns)
    spare_pt = form.width_pt - sum(column.width_pt for column in columns)
    padding_pt = min(_PADDING_PT + max(int(spare_pt / len(columns)), 0), 2 * _PADDING_PT)
    begin, end = rf"\begin{{tabular}}{{{sides}}}", r"\end{tabular}"
    if layout.over and form.environment == "table":  # Groups of columns need all the room there is.
        begin = rf"\begin{{tabular*}}{{\linewidth}}{{@{{\extracolsep{{\fill}}}}{sides}}}"
        end = r"\end{tabular*}"
    lines = [
        rf"\begin{{{form.environment}}}",
        rf"\caption{{{_paragraph(caption)}}}",
        *([rf"\label{{{layout.label}}}"] if layout.label else []),
        rf"\centering\{form.size}\setlength{{\tabcolsep}}{{{padding_pt / 2:g}pt}}",
        begin,
        r"\toprule",
        *_headings_over(columns),
        _row(columns, 0, "b"),
    ]
    for row in rows:
        if row == rows[0] or row - 1 in layout.rules:
            lines.append(r"\midrule")
        lines.append(_row(columns, row, "t"))
    lines += [r"\bottomrule", end]
    if notes:
        lines.append(rf"\par\smallskip\raggedright {_paragraph(notes)}\par")
    return "\n".join([*lines, rf"\end{{{form.environment}}}", ""])


def _headings_over(columns: Sequence[_SetColumn]) -> list[str]:
    """The line of headings that span columns, and the short rules under them."""
    entries, rules, first = [], [], 1
    for over, same in groupby(column.over for column in columns):
        count = len(list(same))
        entries.append(rf"\multicolumn{{{count}}}{{c}}{{{for_latex(over)}}}")
        if over:
            rules.append(rf"\cmidrule(lr){{{first}-{first + count - 1}}}")
        first += count
    return [" & ".join(entries) + r" \\", "".join(rules)] if rules else []


def _mark_apart(text: str) -> tuple[str, str]:
    """A lone mark hangs to the right of its number, so that the digits stay in line."""
    marked = _ONE_MARK.fullmatch(text)
    return (marked[1], marked[2]) if marked else (text, "")


def _line(text: str, *, bold: bool) -> str:
    rest, mark = _mark_apart(text)
    latex = for_latex(rest) + (rf"\rlap{{{for_latex(mark)}}}" if mark else "")
    return rf"\textbf{{\boldmath {latex}}}" if bold else latex


def _row(columns: Sequence[_SetColumn], row: int, anchor: str) -> str:
    """An entry of several lines is a small table, level with the rest at its top or bottom."""
    entries = []
    for column in columns:
        lines = column.entries[row]
        entry = r"\\".join(_line(line, bold=row in column.bold) for line in lines)
        if len(lines) > 1:
            entry = rf"\begin{{tabular}}[{anchor}]{{@{{}}{column.side}@{{}}}}{entry}\end{{tabular}}"
        entries.append(entry)
    return " & ".join(entries) + r" \\"


def _paragraph(text: str) -> str:
    """Escaped, and free to break inside a word that could be wider than a line, such as a path."""

    def breakable(word: str) -> str:
        if _digits_wide(word) <= _LONGEST_WORD:
            return for_latex(word)
        # Matches "Bellcore"
        return r"\hspace{0pt}".join(map(for_latex, re.findall(r"[^\W_]{1,3}\W?|.", word)))

    return " ".join(map(breakable, text.split()))
