"""A stretch of Markdown about one experiment, and the figures and tables that it links to."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from urllib.parse import quote

from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text.escaping import for_markdown

_FORMATS = {".md": "Markdown", ".csv": "CSV", ".tex": "LaTeX", ".pdf": "PDF"}


class Section:
    """Takes plain text and escapes it. It is read in the parent of the experiment's ``folder``."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._parts: list[str] = []

    def heading(self, text: str, level: int = 2) -> None:
        """Start a part. Level 1 is the title of a page."""
        self._parts.append(f"{'#' * level} {for_markdown(text)}")

    def say(self, *sentences: str, lead: str = "") -> None:
        """Add one paragraph, if there are any sentences. ``lead`` starts it in bold."""
        if text := for_markdown(" ".join(filter(None, sentences))):
            self._parts.append(f"**{for_markdown(lead)}** {text}" if lead else text)

    def bullets(self, items: Iterable[str]) -> None:
        """Add a list, if there are any items."""
        if lines := [f"- {for_markdown(item)}" for item in items]:
            self._parts.append("\n".join(lines))

    def table(self, table: ResultTable, name: str = "") -> None:
        """Show a table and, given a ``name``, write it as Markdown, CSV and LaTeX."""
        self._parts.append(table.markdown().rstrip())
        if name:
            self.links("This table as", table.write(self.folder / name))

    def links(self, lead: str, paths: Sequence[Path]) -> None:
        """Link to files in the folder, each by the name of its format."""
        self._parts.append(f"{for_markdown(lead)} {self._links(paths)}.")

    def link_to_page(self, text: str, file_name: str) -> None:
        """Link to another page of the report."""
        self._parts.append(f"{link(text, file_name)}.")

    def figure(self, paths: Sequence[Path], caption: str) -> None:
        """Show the PNG files among ``paths``, and link to the others under the caption."""
        self._parts += ["\n".join(self._images(paths)), self._caption(paths, caption)]

    def figures_side_by_side(self, figures: Sequence[tuple[Sequence[Path], str]]) -> None:
        """Show the first image of each figure, given as its paths and its caption."""
        rows = [
            [self._images(paths)[0] for paths, _ in figures],
            ["---"] * len(figures),
            [self._caption(paths, caption) for paths, caption in figures],
        ]
        self._parts.append("\n".join(f"| {' | '.join(row)} |" for row in rows))

    def markdown(self) -> str:
        """All that was added, which is "" if nothing was."""
        return "\n".join(f"{part}\n" for part in self._parts)

    def _images(self, paths: Sequence[Path]) -> list[str]:
        return [f"!{self._link(path.stem, path)}" for path in paths if path.suffix == ".png"]

    def _caption(self, paths: Sequence[Path], caption: str) -> str:
        return f"{for_markdown(caption)} ({self._links(paths)})"

    def _links(self, paths: Sequence[Path]) -> str:
        linked = (path for path in paths if path.suffix in _FORMATS)
        return ", ".join(self._link(_FORMATS[path.suffix], path) for path in linked)

    def _link(self, text: str, path: Path) -> str:
        return link(text, f"{self.folder.name}/{path.name}")


def link(text: str, address: str) -> str:
    """A Markdown link from plain text and a relative path."""
    return f"[{for_markdown(text)}]({quote(address)})"
