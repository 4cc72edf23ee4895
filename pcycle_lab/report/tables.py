"""One table as Markdown, CSV and booktabs LaTeX."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pcycle_lab.atomic import write_atomically
from pcycle_lab.report.cells import NETWORK_KEY, Cell, has_design
from pcycle_lab.report.escaping import for_latex, for_markdown
from pcycle_lab.report.stats import Estimate
from pcycle_lab.rows import to_csv

_ROWS_A_PAGE = 50
_COLUMN_PT, _PAGE_PT, _PADDING_PT = 252, 516, 6
# The mean width of a character in Computer Modern, which is wider than IEEE's Times.
_CHARACTER_PT = {"footnotesize": 4.3, "scriptsize": 4.0, "tiny": 3.4}
_HEADING_WIDTH, _NAME_WIDTH, _UNWRAPPED = 11, 28, 999


@dataclass(frozen=True)
class Table:
    """Plain text for readers, of which the first ``names`` columns are not numbers.

    ``records`` are the same figures unrounded, one number a field, for the CSV.
    """

    caption: str
    header: Sequence[str]
    body: Sequence[Sequence[str]]
    names: int
    notes: Sequence[str] = ()
    records: Sequence[Mapping[str, Any]] = ()

    def markdown(self) -> str:
        rule = ["---" if place < self.names else "---:" for place in range(len(self.header))]
        header, *body = ([for_markdown(text) for text in row] for row in (self.header, *self.body))
        grid = "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))
        parts = (for_markdown(self.caption), grid, for_markdown(" ".join(self.notes)))
        return "\n\n".join(filter(None, parts)) + "\n"

    def latex(self) -> str:
        """One float, or several where a page cannot hold the rows."""
        starts = range(0, max(len(self.body), 1), _ROWS_A_PAGE)
        floats = (self._float(self.body[at : at + _ROWS_A_PAGE], at > 0) for at in starts)
        return "% Needs \\usepackage{booktabs}.\n" + "\\clearpage\n".join(floats)

    def write(self, stem: Path) -> list[Path]:
        texts = {"md": self.markdown(), "csv": records_csv(self.records), "tex": self.latex()}
        paths = {stem.with_name(f"{stem.name}.{suffix}"): text for suffix, text in texts.items()}
        for path, text in paths.items():
            write_atomically(path, text)
        return list(paths)

    def _float(self, rows: Sequence[Sequence[str]], continued: bool) -> str:
        wraps = [_NAME_WIDTH] * self.names + [_UNWRAPPED] * (len(self.header) - self.names)
        widths = [
            _widest([row[place] for row in self.body], wrap) for place, wrap in enumerate(wraps)
        ]
        heading_wraps = [max(width, _HEADING_WIDTH) for width in widths]
        characters = sum(
            max(width, _widest([title], wrap))
            for title, width, wrap in zip(self.header, widths, heading_wraps, strict=True)
        )
        needs = {
            size: characters * each + _PADDING_PT * len(widths)
            for size, each in _CHARACTER_PT.items()
        }
        kind = "table" if needs["footnotesize"] <= _COLUMN_PT else "table*"
        size = next((size for size in needs if needs[size] <= _PAGE_PT), "tiny")
        sides = "l" * self.names + "r" * (len(self.header) - self.names)
        lines = [
            rf"\begin{{{kind}}}",
            rf"\caption{{{for_latex(self.caption)}{' (Continued.)' * continued}}}",
            rf"\centering\{size}\setlength{{\tabcolsep}}{{3pt}}",
            rf"\begin{{tabular}}{{{sides}}}",
            r"\toprule",
            _latex_row(self.header, heading_wraps, sides, "b"),
            r"\midrule",
            *(_latex_row(row, wraps, sides, "t") for row in rows),
            r"\bottomrule",
            r"\end{tabular}",
        ]
        if self.notes:
            lines.append(rf"\par\smallskip\raggedright {for_latex(' '.join(self.notes))}\par")
        return "\n".join([*lines, rf"\end{{{kind}}}", ""])


def _wrapped(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def _widest(texts: Iterable[str], wrap: int) -> int:
    return max((len(line) for text in texts for line in _wrapped(text, wrap)), default=0)


def _latex_row(texts: Sequence[str], widths: Sequence[int], sides: str, anchor: str) -> str:
    entries = []
    for text, width, side in zip(texts, widths, sides, strict=True):
        lines = _wrapped(text, width)
        entry = r"\\".join(map(for_latex, lines))
        stack = rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{entry}\end{{tabular}}"
        entries.append(stack if len(lines) > 1 else entry)
    return " & ".join(entries) + r" \\"


def records_csv(records: Iterable[Mapping[str, Any]]) -> str:
    return to_csv(pd.DataFrame(list(records), dtype=object))


def cell_fields(cells: Sequence[Cell]) -> dict[Cell, dict[str, Any]]:
    """Each cell's settings under their names in ``runs.csv``, and how its runs ended."""
    names = [
        name
        for name in (cells[0].settings if cells else ())
        if name not in ("network", NETWORK_KEY) and any(cell[name] is not None for cell in cells)
    ]
    return {
        cell: {
            "network": cell[NETWORK_KEY],
            "network_label": cell["network"],
            **cell.pick(names),
            "runs": len(cell.runs),
            "designs": sum(map(has_design, cell.runs.values())),
            "timed_out": sum(bool(run["hit_time_limit"]) for run in cell.runs.values()),
        }
        for cell in cells
    }


def estimate_fields(name: str, found: Estimate) -> dict[str, Any]:
    """An estimate as CSV fields, rounded only enough to hide binary noise."""
    ends = {name: found.mean, f"{name}_low": found.low, f"{name}_high": found.high}
    rounded = {field: float(f"{value:.10g}") for field, value in ends.items()}
    return rounded | {f"{name}_n": found.used}
