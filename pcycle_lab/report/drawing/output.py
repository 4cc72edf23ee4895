"""Writing a design as a picture or as a page, as the file's suffix asks."""

from collections.abc import Sequence
from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.files.atomic import write_file
from pcycle_lab.model.design import Design
from pcycle_lab.model.failures import Failure
from pcycle_lab.report.drawing.explorer.page import explorer_page
from pcycle_lab.report.drawing.protection import named_failure
from pcycle_lab.schemes.verification import Verification, verify


def draw_design(
    design: Design,
    out: str | Path,
    *,
    width: str | float | None = None,
    cut: Sequence[str] | None = None,
    node: str | None = None,
    group: str | None = None,
) -> list[Path]:
    """Write a picture of a design, or a page on which to explore it.

    The picture shows the loaded network, and the six cycles that hold most spare units. In a
    scheme without cycles it shows the six failures in which most is restored.

    Parameters:
        design: From a result, or from :func:`~pcycle_lab.load_design`.
        out: Ends in ``.pdf``, ``.png``, ``.svg`` or ``.eps`` for a picture, or in ``.html`` for the
            page. Without a suffix, both PDF and PNG are written.
        width: The picture's width: ``"column"``, ``"page"`` or inches. By default a column, or a
            page for a network of more than 30 nodes.
        cut, node, group: At most one failure: the two ends of a span, the name of a node, or that
            of a shared-risk group. The picture then shows only that failure, and the page opens on
            it.

    Returns:
        list of Path: The files written.
    """
    failure = named_failure(design, cut, node, group)
    return write_drawing(verify(design), Path(out), width, failure)


def write_drawing(
    verification: Verification, out: Path, width: str | float | None, failure: Failure | None
) -> list[Path]:
    """:func:`draw_design`, for a caller that has already verified the design."""
    file = out / "design" if out.is_dir() else out
    if file.suffix.lower() == ".html":
        if width is not None:
            raise InputError("A page fits itself to the window. Leave the width out.")
        write_file(file, explorer_page(verification, failure))
        return [file]
    from pcycle_lab.report.drawing.picture import write_picture  # It loads matplotlib.

    return write_picture(verification, file, width, failure)
