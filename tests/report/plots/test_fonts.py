import warnings

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.figure import Figure

from pcycle_lab.report import save_figure
from pcycle_lab.report.plots import fonts

NAME = "赤楊"


@pytest.fixture
def installed(monkeypatch):
    """The paths of the system's fonts, which start as none."""
    paths = []
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    monkeypatch.setattr(fonts, "_reported", set())
    fonts._installed_fonts.cache_clear()
    yield paths
    fonts._installed_fonts.cache_clear()


def font_of_triangles(path):
    pen, builder, glyphs = TTGlyphPen(None), FontBuilder(1000), [".notdef", "one", "two"]
    pen.moveTo((0, 0))
    pen.lineTo((400, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    builder.setupGlyphOrder(glyphs)
    builder.setupCharacterMap(dict(zip(map(ord, NAME), glyphs[1:], strict=True)))
    builder.setupGlyf(dict.fromkeys(glyphs, pen.glyph()))
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (900, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Triangles", "styleName": "Regular", "psName": "Tri"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return str(path)


def save_name(folder):
    figure = Figure(figsize=(1, 1))
    text = figure.text(0.1, 0.5, f"Zürich {NAME}")
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        for suffix in ("png", "pdf"):
            save_figure(figure, folder / f"name.{suffix}")
    return text


def test_a_name_in_another_script_gets_a_font_that_has_it(installed, tmp_path, caplog):
    (tmp_path / "damaged.ttf").write_bytes(b"no font")
    installed += [str(tmp_path / "damaged.ttf"), font_of_triangles(tmp_path / "triangles.ttf")]
    assert save_name(tmp_path).get_fontfamily()[-1] == "Triangles"
    assert b"+Tri" in (tmp_path / "name.pdf").read_bytes() and not caplog.messages


def test_without_such_a_font_one_message_gives_the_remedy(installed, tmp_path, caplog):
    save_name(tmp_path)
    (message,) = caplog.messages
    assert "楊 赤" in message and "Install a TrueType font" in message
