"""Follows each recipe of docs/development.md on a copy of the project, and tries the new part.

A file in ``toys/`` holds the edits for one recipe, and ``checks.py`` has a function of its name.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TOYS = sorted(Path(__file__).with_name("toys").glob("*.txt"))
EDIT = re.compile(r"^=== (new|append to|replace in) (\S+)\n(.*?)(?=^=== |\Z)", re.M | re.S)


def recipes():
    """The text of each recipe, under the name of the toy that it links to."""
    page = (ROOT / "docs/development.md").read_text(encoding="utf-8")
    sections = page.partition("\n## Adding to it\n")[2].partition("\n## ")[0].split("\n### ")[1:]
    return {re.search(r"toys/(\w+)\.txt", text)[1]: text for text in sections}


def follow(toy, project):
    for action, name, text in EDIT.findall(toy.read_text(encoding="utf-8")):
        file = project / name
        assert file.exists() == (action != "new"), name
        before = file.read_text(encoding="utf-8") if file.exists() else ""
        if action == "replace in":
            old, new = text.split("--- with\n")
            assert before.count(old) == 1, old
            before, text = "", before.replace(old, new)
        file.parent.mkdir(exist_ok=True)
        file.write_text(before + text, encoding="utf-8")


def test_every_recipe_has_a_toy():
    assert sorted(recipes()) == [toy.stem for toy in TOYS] != []


@pytest.mark.parametrize("toy", TOYS, ids=lambda toy: toy.stem)
def test_a_toy_edits_only_what_its_recipe_names(toy):
    edits = EDIT.findall(toy.read_text(encoding="utf-8"))
    named = [name for name in re.findall(r"`([\w/.]+)`", recipes()[toy.stem]) if "/" in name]
    assert edits
    for action, name, _ in edits:
        file = name.removeprefix("pcycle_lab/")
        in_named_folder = any(file.startswith(place) for place in named if place.endswith("/"))
        assert {file, name} & set(named) or (action == "new" and in_named_folder), name


@pytest.mark.long
def test_each_recipe_gives_a_part_that_works(tmp_path):
    """One copy takes all the toys, since starting in a copy is most of the time of any."""
    for folder in ("pcycle_lab", "conf", "experiments"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.tmp*"))
    for toy in TOYS:
        follow(toy, tmp_path)
    paths = os.pathsep.join([str(tmp_path), str(ROOT)])
    done = subprocess.run(
        [sys.executable, "-m", "tests.recipes.checks", *(toy.stem for toy in TOYS)],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": paths},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
