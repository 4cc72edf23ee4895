"""One table as Markdown, CSV and booktabs LaTeX."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pcycle_lab.files.atomic import write_atomically
from pcycle_lab.report.tables.latex import latex_floats
from pcycle_lab.report.tables.layout import PLAIN, Layout
from pcycle_lab.report.tables.records import records_csv
from pcycle_lab.report.text.escaping import for_markdown


@dataclass(frozen=True)
class ResultTable:
    """Plain text for readers, of which the first ``names`` columns are not numbers.

    ``records`` are the same figures unrounded, one number a field, for the CSV.
    """

    caption: str
    header: Sequence[str]
    body: Sequence[Sequence[str]]
    names: int
    notes: Sequence[str] = ()
    records: Sequence[Mapping[str, Any]] = ()
    layout: Layout = PLAIN

    def markdown(self) -> str:
        """The caption, the grid with its numbers set right, and the notes."""
        rule = ["---" if place < self.names else "---:" for place in range(len(self.header))]
        header = [for_markdown(text) for text in self.layout.joined(self.header)]
        body = [[for_markdown(text) for text in row] for row in self.body]
        for row, column in self.layout.bold:
            body[row][column] = f"**{body[row][column]}**"
        grid = "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))
        parts = (for_markdown(self.caption), grid, for_markdown(" ".join(self.notes)))
        return "\n\n".join(filter(None, parts)) + "\n"

    def latex(self) -> str:
        """One float that fits a column or a page, or several where a page cannot hold it."""
        notes = " ".join(self.notes)
        return latex_floats(self.caption, self.header, self.body, self.names, notes, self.layout)

    def write(self, stem: Path) -> list[Path]:
        """Write ``stem`` with the suffixes ``.md``, ``.csv`` and ``.tex``."""
        texts = {"md": self.markdown(), "csv": records_csv(self.records), "tex": self.latex()}
        paths = {stem.with_name(f"{stem.name}.{suffix}"): text for suffix, text in texts.items()}
        for path, text in paths.items():
            write_atomically(path, text)
        return list(paths)
