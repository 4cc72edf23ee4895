"""Rules that hold for all of the package's source."""

import ast
import re
from collections import Counter
from importlib import import_module
from pathlib import Path

import pytest

from pcycle_lab.formats import program_text

ROOT = Path(__file__).resolve().parents[1]
SOURCES = {f: f.read_text(encoding="utf-8") for f in sorted(ROOT.glob("pcycle_lab/**/*.py"))}
NODES = {file: list(ast.walk(ast.parse(text))) for file, text in SOURCES.items()}
EXAMPLES = re.compile(r"# Matches (.*)")  # Python's literals, parted by commas.
LOCALS = {
    "separator": ",",
    "decimal": ".",
    "whole": r"[\d,]+",
}  # Of patterns that are put together.


def uses_a_pattern(node):
    called = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
    return re.fullmatch(r"re\.(?!escape)\w+", called) and ast.unparse(node.args[0]) != "sign"


USES = [(file, node) for file, nodes in NODES.items() for node in filter(uses_a_pattern, nodes)]


def test_no_two_classes_share_a_name():
    names = Counter(n.name for ns in NODES.values() for n in ns if isinstance(n, ast.ClassDef))
    assert len(names) > 200 and [name for name in names if names[name] > 1] == []


@pytest.mark.parametrize("file", sorted({file for file, _ in USES}), ids=lambda file: file.stem)
def test_each_regular_expression_has_an_example_that_it_matches(file):
    names = vars(import_module(".".join(file.relative_to(ROOT).with_suffix("").parts))) | LOCALS
    for call in (node for owner, node in USES if owner == file):
        beside = "\n".join(SOURCES[file].split("\n")[call.lineno - 2 : call.end_lineno])
        examples = [one for text in EXAMPLES.findall(beside) for one in eval(f"[{text}]")]
        pattern, *rest = (ast.unparse(argument) for argument in call.args)
        flags = [eval(text, names) for text in rest if re.match(r"re\.[A-Z]", text)]
        compiled = re.compile(eval(pattern, names), *flags)
        find = getattr(compiled, call.func.attr if "match" in call.func.attr else "search")
        fitting = [one for one in examples if type(one) is type(compiled.pattern) and find(one)]
        assert fitting, f"line {call.lineno}"


def test_each_sign_of_a_program_has_an_example_of_that_language():
    text = SOURCES[Path(program_text.__file__)].partition("_SIGNS = {")[2]
    examples = [eval(example) for example in EXAMPLES.findall(text)[: len(program_text._SIGNS)]]
    assert list(map(program_text.language_of, examples)) == list(program_text._SIGNS)


def test_the_manual_lists_every_package():
    page = (ROOT / "docs/development.md").read_text(encoding="utf-8")
    packages = [f.parent.relative_to(ROOT / "pcycle_lab") for f in SOURCES if f.stem == "__init__"]
    assert len(packages) > 40
    assert [name for name in packages if name.parts and f"`{name.as_posix()}/`" not in page] == []
