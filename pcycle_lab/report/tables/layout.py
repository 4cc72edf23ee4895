"""What a table may have beyond a grid of text."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    """Rows are counted from the first one under the header.

    Attributes:
        bold: The row and column of each entry in bold.
        over: For each column, a heading above its own, or "". Neighbours with the same share it.
        rules: The rows that have a rule above them.
        label: The key by which LaTeX refers to the table.
    """

    bold: Collection[tuple[int, int]] = ()
    over: Sequence[str] = ()
    rules: Collection[int] = ()
    label: str = ""

    def joined(self, header: Sequence[str]) -> list[str]:
        """Both levels of headings in one, for a format that has no second."""
        over = self.over or [""] * len(header)
        return [", ".join(filter(None, both)) for both in zip(over, header, strict=True)]


PLAIN = Layout()
