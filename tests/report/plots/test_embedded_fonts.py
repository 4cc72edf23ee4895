"""Fonts are embedded whatever the user's own settings of matplotlib say."""

import matplotlib as mpl
import pytest
from matplotlib.figure import Figure

from pcycle_lab.report import save_figure


@pytest.mark.parametrize(("suffix", "sign"), [("pdf", b"/FontFile2"), ("eps", b"/FontType 42")])
def test_core_fonts_are_not_used(tmp_path, suffix, sign):
    with mpl.rc_context({"pdf.use14corefonts": True, "ps.useafm": True}):
        figure = Figure()
        figure.suptitle("Redundancy")
        assert sign in save_figure(figure, tmp_path / f"figure.{suffix}").read_bytes()
