"""A user's method that is installed like a library."""

import sysconfig
from importlib import invalidate_caches

import pytest

from pcycle_lab.harness.config.targets import Configured
from pcycle_lab.harness.store.own_code import survey, target_digest

SOURCES = {
    "site/installed_method.py": "import a_library\n\ndef run():\n    __import__('loaded_late')\n",
    "site/a_library.py": "",
    "site/named_library.py": "",
    "work/loaded_late.py": "",
}
TARGET = "installed_method.run"


@pytest.mark.parametrize(
    ("edited", "in_survey", "in_target_digest"),
    [
        ("site/installed_method.py", True, True),
        ("work/loaded_late.py", True, False),  # Stored runs fix the formula of that digest.
        ("site/a_library.py", False, False),  # A library counts by its version.
        ("site/named_library.py", False, False),
    ],
)
def test_its_own_source_is_watched_and_that_of_libraries_is_not(
    tmp_path, monkeypatch, edited, in_survey, in_target_digest
):
    for name, text in SOURCES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        monkeypatch.syspath_prepend((tmp_path / name).parent)
    invalidate_caches()
    monkeypatch.setattr(sysconfig, "get_path", lambda _: str(tmp_path / "site"))
    configured = Configured("method", {"_target_": TARGET, "score": "named_library.score"})

    def state():
        return survey(configured, None, tmp_path / "out").depends, target_digest(TARGET)

    before = state()
    (tmp_path / edited).write_text(SOURCES[edited] + "# edited\n")
    changed = [old != new for old, new in zip(before, state(), strict=True)]
    assert changed == [in_survey, in_target_digest]


def test_a_library_that_only_a_key_names_counts_by_its_version(tmp_path, monkeypatch):
    (tmp_path / "plain_method.py").write_text("def run(): pass\n")
    monkeypatch.syspath_prepend(tmp_path)

    def libraries(score):
        configured = Configured("method", {"_target_": "plain_method.run", "score": score})
        return survey(configured, None, tmp_path / "out").libraries.keys()

    assert libraries("yaml.safe_load") - libraries("shortest") == {"PyYAML"}
