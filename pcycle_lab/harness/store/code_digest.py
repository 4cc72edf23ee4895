"""A digest of the code that computes a kind's rows. Comments, docstrings and layout do not count.

A user's own code counts by its text instead (see ``own_code``), as it has in every release.
"""

import ast
import json
from contextlib import suppress
from functools import cache
from pathlib import Path

from pcycle_lab.files.atomic import write_atomically
from pcycle_lab.harness.store.line_ends import text_digest
from pcycle_lab.harness.store.run import digest
from pcycle_lab.model.kinds import TASK_KINDS
from pcycle_lab.model.kinds.kind import TaskKind
from pcycle_lab.model.seeds import random_stream

_PACKAGE = Path(__file__).resolve().parents[2]
_CHANGES_NO_ROW = ("report", "commands", "cli.py")
_KNOWN_TREES = _PACKAGE / "__pycache__" / "tree-digests.json"


@cache
def code_digest(kind: TaskKind) -> str:
    """Changes with the code and the data behind a kind's rows, and with NumPy's random streams."""
    of_others = (name for one in TASK_KINDS.values() if one is not kind for name in one.own_code)
    left_out = [(_PACKAGE / name).parts for name in (*_CHANGES_NO_ROW, *of_others)]
    sources = [
        file
        for file in sorted(_PACKAGE.rglob("*.py"), key=Path.as_posix)
        if not any(file.parts[: len(parts)] == parts for parts in left_out)
    ]
    data = [text_digest(file.read_bytes()) for file in sorted(_PACKAGE.glob("networks/data/*"))]
    rng = random_stream(0, "traffic")
    draws = [rng.integers(0, 11, 50), rng.permutation(50), rng.uniform(size=5), rng.choice(9, 5)]
    draws.append(rng.spawn(1)[0].standard_exponential(5))
    return digest([_tree_digests(sources), data, [draw.tolist() for draw in draws]])


def tree_digest(source: bytes) -> str:
    """The same for two sources that run alike, on every Python that we support."""
    return digest(_plain(ast.parse(source)))


def _tree_digests(files: list[Path]) -> list[str]:
    """Parsing the package takes as long as a short run, so each text's digest is kept on disk."""
    sources = [file.read_bytes() for file in files]
    this_file = Path(__file__).read_bytes()  # An edit here may change every digest.
    names = [digest(source + this_file) for source in sources]
    known: dict[str, str] = {}
    with suppress(OSError, ValueError, TypeError):
        known = dict(json.loads(_KNOWN_TREES.read_bytes()))
    if new := {n: tree_digest(s) for n, s in zip(names, sources, strict=True) if n not in known}:
        known |= new
        with suppress(OSError):
            write_atomically(_KNOWN_TREES, json.dumps(known), durable=False)
    return [known[name] for name in names]


def _plain(node: object) -> object:
    """A syntax tree as lists and texts. Newer Pythons add empty fields, so those are left out."""
    if isinstance(node, list):
        return [_plain(item) for item in node if not _is_docstring(item)]
    if isinstance(node, ast.JoinedStr):  # Pythons differ in the empty texts between its fields.
        return ["f", *(_plain(part) for part in node.values if getattr(part, "value", 1) != "")]
    if isinstance(node, ast.AST):
        filled = {name: value for name, value in ast.iter_fields(node) if value not in (None, [])}
        return [type(node).__name__, {name: _plain(value) for name, value in filled.items()}]
    return ascii(node)


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
