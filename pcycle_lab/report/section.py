"""One experiment's part of the report, and the files that it links to."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from urllib.parse import quote

from pcycle_lab.report.cells import Cell
from pcycle_lab.report.escaping import for_markdown
from pcycle_lab.report.figures import write_figures
from pcycle_lab.report.layout import Layout
from pcycle_lab.report.tables import Table

_FORMATS = {".md": "Markdown", ".csv": "CSV", ".tex": "LaTeX"}


class Section:
    """Takes plain text and escapes it. Links start at the parent of ``folder``."""

    def __init__(self, folder: Path, title: str) -> None:
        self.folder = folder
        self._parts = [f"## {for_markdown(title)}"]

    def heading(self, text: str, level: int = 3) -> None:
        self._parts.append(f"{'#' * level} {for_markdown(text)}")

    def say(self, *sentences: str, lead: str = "") -> None:
        if text := for_markdown(" ".join(filter(None, sentences))):
            self._parts.append(f"**{for_markdown(lead)}** " * bool(lead) + text)

    def bullets(self, items: Iterable[str]) -> None:
        if lines := [f"- {for_markdown(item)}" for item in items]:
            self._parts.append("\n".join(lines))

    def table(self, table: Table, name: str = "") -> None:
        """Show a table and, given a ``name``, write its three files."""
        self._parts.append(table.markdown().rstrip())
        if name:
            self.links("This table as", table.write(self.folder / name))

    def links(self, lead: str, paths: Sequence[Path]) -> None:
        links = (f"[{_FORMATS[path.suffix]}]({self._address(path)})" for path in paths)
        self._parts.append(f"{for_markdown(lead)} {', '.join(links)}.")

    def plot(
        self,
        cells: Sequence[Cell],
        layout: Layout,
        y: str,
        name: str,
        caption: str,
        *,
        keep_stem: bool = False,
    ) -> None:
        paths = write_figures(cells, layout, y, self.folder / name, keep_stem=keep_stem)
        self.pictures(paths, caption)

    def pictures(self, paths: Sequence[Path], caption: str) -> None:
        """``paths`` holds each figure as PDF and PNG."""
        of_kind = {kind: [p for p in paths if p.suffix == kind] for kind in (".png", ".pdf")}
        images = (f"![{for_markdown(p.stem)}]({self._address(p)})" for p in of_kind[".png"])
        links = ", ".join(f"[PDF]({self._address(path)})" for path in of_kind[".pdf"])
        self._parts += ["\n".join(images), f"{for_markdown(caption)} ({links})"]

    def markdown(self) -> str:
        return "\n\n".join(self._parts) + "\n"

    def _address(self, path: Path) -> str:
        return quote(f"{self.folder.name}/{path.name}")
