import pytest

from pcycle_lab.harness.store import code_digest
from pcycle_lab.harness.store.code_digest import tree_digest
from pcycle_lab.model.kinds import DESIGN

SOURCE = '''"""A module."""
LIMIT = 10  # A comment.
"""About the limit."""


class Ring:
    """A class."""

    def cost(self, hops, /, *, km=None, **more) -> str:
        """A method."""
        match hops:
            case [first, *_] if first > 0.5:
                return f"{first!r:>{LIMIT}} hops, {km=:.1f}" " Köln 🧵"
        return {**more, 0: b"", False: lambda: [n for n in hops if not n]}[...]
'''


def test_the_digest_is_the_same_on_every_python():
    assert tree_digest(SOURCE.encode()) == "adc2e308f644302b"


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("A comment", "Another", False),
        ("A method", "Mended", False),
        ('"""About the limit."""\n', "", False),
        ("\n", "\r\n", False),
        ("(self, hops,", "(\n        self, hops,", False),
        ("LIMIT = 10", "LIMIT = 10.0", True),
        ("km=None", "km=0", True),
        ("0: b", "None: b", True),
        ("Köln", "Koln", True),
        ("not n", "n", True),
    ],
)
def test_only_what_runs_counts(old, new, counts):
    edited = SOURCE.replace(old, new)
    assert edited != SOURCE
    assert (tree_digest(edited.encode()) != tree_digest(SOURCE.encode())) == counts


@pytest.mark.long
@pytest.mark.parametrize("content", ["", "[1]", '{"a": '])
def test_a_damaged_cache_changes_no_digest(monkeypatch, tmp_path, content):
    usual = code_digest.code_digest(DESIGN)
    monkeypatch.setattr(code_digest, "_KNOWN_TREES", tmp_path / "trees.json")
    (tmp_path / "trees.json").write_text(content)
    assert code_digest.code_digest.__wrapped__(DESIGN) == usual
