import pytest

from pcycle_lab.report.plots import figures


@pytest.fixture
def drawn(monkeypatch):
    """The figures that would be saved, by file name. Rendering is most of a test's time."""
    kept = {}

    def keep(figure, stem, formats):
        kept[stem.name] = figure
        return []

    monkeypatch.setattr(figures, "save_as", keep)
    return kept
