"""Writing a design as a picture."""

from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.model.failures import Failure
from pcycle_lab.report.drawing.design_figure import design_figure, failure_figure, usual_width_in
from pcycle_lab.report.drawing.protection import require_sound
from pcycle_lab.report.plots.look import width_in_inches
from pcycle_lab.report.plots.saving import FORMATS, save_as, save_figure
from pcycle_lab.report.plots.style import paper_style
from pcycle_lab.schemes.verification import Verification


def write_picture(
    verification: Verification, file: Path, width: str | float | None, failure: Failure | None
) -> list[Path]:
    """Draw the design or one failure. A ``file`` without a suffix gives both PDF and PNG."""
    if file.suffix and file.suffix.lower().removeprefix(".") not in FORMATS:
        pictures = ", ".join(f".{name}" for name in FORMATS)
        raise InputError(f"Cannot tell what to draw {file} as. End it in {pictures} or .html.")
    design = verification.design
    width_in = usual_width_in(design) if width is None else width_in_inches(width)
    with paper_style(design.network.nodes):
        if failure is None:
            figure = design_figure(verification, width_in)
        else:
            require_sound(verification)
            figure = failure_figure(design, verification.play(failure), width_in)
        return [save_figure(figure, file)] if file.suffix else save_as(figure, file)
