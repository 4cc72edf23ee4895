"""Files are data: whatever they hold ends in a result or in one short message."""

import io
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcycle_lab.decoding.faults import MAX_BYTES, MAX_NODES
from pcycle_lab.errors import InputError
from pcycle_lab.formats import inspect_file, read_demands, read_network, read_working
from pcycle_lab.model.network import Network, Span
from tests.formats import examples
from tests.formats.helpers import lengths, refusal, workbook

SHEET = "xl/worksheets/sheet1.xml"

REFUSED = {
    "empty": (" \n", "empty"),
    "comments": ("# nothing\n", "no data"),
    "picture": (b"\x89PNG\r\n\x1a\n", "picture"),
    "gzip": (b"\x1f\x8b\x08\x00", "Unpack"),
    "binary": (bytes(range(256)) * 4, "binary"),
    "web page": ("<!DOCTYPE html><html><br></html>", "web page"),
    "other xml": ("<svg/>", "'svg' is not known"),
    "other json": ('{"name": "x"}', "no 'links'"),
    "entity": ('<!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>', "entities"),
    "external": ('<!DOCTYPE g [<!ENTITY a SYSTEM "other.txt">]><graphml>&a;</graphml>', "entities"),
    "deep xml": ("<a>" * 5000, "levels of nesting"),
    "deep json": ('{"a":' * 5000, "levels of nesting"),
    "deep gml": ("graph [ " * 5000, "levels of nesting"),
    "long line": ("a," * 60_000, "characters in a line"),
    "columns": ("a," * 2000, "columns"),
    "long name": ("from,to\nA," + "n" * 600, "characters in a name"),
    "nodes": ("from,to\n" + "".join(f"a{n},b{n}\n" for n in range(MAX_NODES // 2 + 1)), "nodes"),
}


@pytest.mark.parametrize(("content", "cause"), REFUSED.values(), ids=REFUSED)
def test_wrong_kinds_and_excess(saved, content, cause):
    assert cause in refusal(inspect_file, saved(content))


def test_paths_that_are_not_ordinary_files(tmp_path):
    assert "No such file" in refusal(read_network, tmp_path / "absent.csv")
    assert "folder" in refusal(read_network, tmp_path)
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    assert "50,000,000 bytes" in refusal(read_network, tmp_path / "huge")


def edited(old, new):
    """A workbook with one span, whose sheet's XML is changed."""
    copy = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(Data=[["from", "to"], ["A", "B"]]))) as book,
        zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as changed,
    ):
        assert old in book.read(SHEET)
        for name in book.namelist():
            changed.writestr(name, book.read(name).replace(old, new))
    return copy.getvalue()


@pytest.mark.parametrize(
    ("old", "new", "times", "cause"),
    [
        (b"</sheetData>", b" ", MAX_BYTES, "once unpacked"),
        (b"</sheetData>", b"<a>", 100, "levels of nesting"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "aa">]>', 1, "entities"),
        (b"</sheetData>", b'<row r="9"><c r="XFD9"><v>1</v></c></row>', 1, "columns"),
        (b"</sheetData>", b'<row><c r="XFD9"/></row>', 2000, "counting empty ones"),
    ],
)
def test_workbooks_past_the_limits(saved, old, new, times, cause):
    assert cause in refusal(read_network, saved(edited(old, new * times + old)))


@pytest.mark.parametrize("stated", [b"A1:A1", b"A1:XFD1048576"])
def test_a_sheets_stated_size_is_not_trusted(saved, stated):
    assert lengths(read_network(saved(edited(b"A1:B2", stated)))) == {("A", "B"): None}


TEXTS = [
    *examples.STRUCTURED.values(),
    "Title\nfrom;to;km\nAsh;Birch;1,5\nBirch;Cedar;20\n",
    "3\n2\n1 2 100\n2 3 250\n",
    ",Ash,Birch,Cedar\nAsh,0,1,2\nBirch,1,0,\nCedar,2,,0\n",
    "0 1 999\n1 0 1\n999 1 0\n",
]
SCRAPS = ["", "\n", ",", " ", '"', "#", "[", "]", "{}", "null", "1e999", "-1", "nan", "²", "Total"]


@pytest.mark.long
@settings(max_examples=300)
@given(
    text=st.sampled_from(TEXTS),
    edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), st.sampled_from(SCRAPS))),
)
def test_damage_raises_only_input_errors(tmp_path_factory, text, edits):
    for fraction, removed, scrap in edits[:3]:
        place = int(fraction * len(text))
        text = text[:place] + scrap + text[place + removed :]
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_text(text, "utf-8")
    network = Network.build([Span("Ash", "Birch"), Span("Birch", "Cedar")])
    for read in (inspect_file, read_network):
        with suppress(InputError):
            read(path)
    for read in (read_demands, read_working):
        with suppress(InputError):
            read(path, network)


def test_importing_the_readers_is_light():
    heavy = {"numba", "pandas", "openpyxl", "xlrd", "topohub", "charset_normalizer"}
    code = "import sys, pcycle_lab.formats; print(*sys.modules)"
    root = Path(__file__).resolve().parents[2]
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=root)
    assert heavy.isdisjoint(loaded.split())
