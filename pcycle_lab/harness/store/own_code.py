"""All that a user's own code, such as a method, rests on, so that a change to it is noticed.

That is the source of each ``_target_`` and of whatever else of theirs it imports, the data files
that its keys name, and the versions of the libraries that it imports.
"""

import ast
import re
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata, util
from itertools import islice
from pathlib import Path

from pcycle_lab.harness.config.targets import Configured, texts_in
from pcycle_lab.harness.store.line_ends import content_digest, text_digest
from pcycle_lab.harness.store.run import digest

MAX_FILES_IN_FOLDER = 10_000
"""A key that names a folder stands for this many of its files at most."""

_HANDED_OVER = ("numpy", "scipy", "networkx", "highspy")
"""Own code works with these through its arguments or our methods, without importing them."""

_distributions = cache(metadata.packages_distributions)
_DOTTED_NAME = re.compile(r"([^\W\d]\w*)(?:[.:]\w+)*")  # Matches "my_scores.by_length"


@dataclass(frozen=True)
class OwnCode:
    """``depends`` gives the state of each thing that the code rests on, as ``Run.depends`` does."""

    depends: dict[str, str] = field(default_factory=dict)
    libraries: dict[str, str] = field(default_factory=dict)


def survey(configured: Configured, config_dir: Path | None, out: Path) -> OwnCode:
    """What the config's own code rests on. It is empty for the package's own."""
    if not configured.is_own:
        return OwnCode()
    texts = {text for key, text in texts_in(configured.config) if key != "_target_"}
    roots = {target.partition(".")[0] for target in configured.own_targets()}
    outermost: str | None = configured.__name__.partition(".")[0]
    if configured.shipped:  # Its own code has a state already, and only its imports are left.
        roots |= configured.shipped.modules - sys.stdlib_module_names - {"pcycle_lab"}
        outermost = None
    depends, imported = {}, set(_HANDED_OVER)
    for module in sorted(roots | _modules_named(texts)):
        sources = _sources_from(module, whole_root=module == outermost, late_too=True)
        depends[f"own module {module}"] = digest(sources)
        imported |= sources.keys()
    # A function may open a relative path from any of these.
    folders = [Path(), *([config_dir] if config_dir else []), *_folders_of(roots)]
    for text in sorted(texts):
        depends[f"own data {digest([sorted(roots), text])}"] = _data_state(text, folders, out)
    libraries = _versions(imported)
    depends |= {f"library {name}": version for name, version in libraries.items()}
    return OwnCode(depends, libraries)


def target_digest(target: str) -> str:
    """The state of one target's source. Stored runs hold this value, so its formula is fixed."""
    sources = _sources_from(target.partition(".")[0], whole_root=True, late_too=False)
    return digest([target, sources])


def _sources_from(root: str, *, whole_root: bool, late_too: bool) -> dict[str, list[str]]:
    """Each top-level module that ``root`` reaches, with digests of the user's own files in it.

    With ``whole_root`` its own files count even if it is installed like a library.
    """
    found: dict[str, list[str]] = {}
    pending = [root]
    while pending:
        name = pending.pop()
        if name in found or name in sys.stdlib_module_names or name == "pcycle_lab":
            continue
        found[name] = []
        for file in _files_of(name, whole=whole_root and name == root):
            found[name].append(text_digest(file.read_bytes()))
            pending += _imported_by(file, late_too)
    return found


def _places_of(module: str) -> list[Path]:
    """The file of a module, or the folders of a package."""
    with suppress(ImportError, ValueError):
        if spec := util.find_spec(module):
            if folders := spec.submodule_search_locations:
                return [Path(folder) for folder in folders]
            return [Path(spec.origin)] if spec.has_location and spec.origin else []
    return []


def _files_of(module: str, *, whole: bool) -> list[Path]:
    """A module's source files. Those of an installed library count only if ``whole``."""
    installed = [sysconfig.get_path(name) for name in ("purelib", "platlib")]
    files: list[Path] = []
    for place in _places_of(module):
        if whole or not any(map(place.is_relative_to, installed)):
            files += place.rglob("*.py") if place.is_dir() else [place]
    return sorted(files)


def _folders_of(modules: Iterable[str]) -> list[Path]:
    places = (place for module in sorted(modules) for place in _places_of(module))
    return [place if place.is_dir() else place.parent for place in places]


def _imported_by(file: Path, late_too: bool) -> Iterator[str]:
    """The top-level modules that a file imports; with ``late_too``, also by ``import_module``."""
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names = [node.module]
        elif late_too:
            names = _imported_by_call(node)
        yield from filter(None, (name.partition(".")[0] for name in names))


def _imported_by_call(node: ast.AST) -> list[str]:
    match node:
        case ast.Call(func=function, args=[ast.Constant(value=str(name)), *_]):
            if ast.unparse(function).endswith(("import_module", "__import__")):
                return [name]
    return []


def _modules_named(texts: Iterable[str]) -> set[str]:
    """The modules and libraries that a key names, as in ``score: my_scores.by_length``."""
    matches = (_DOTTED_NAME.fullmatch(text) for text in texts)
    names = {match[1] for match in matches if match} - sys.stdlib_module_names - {"pcycle_lab"}
    return {name for name in names if _places_of(name)}


def _data_state(text: str, folders: Sequence[Path], out: Path) -> str:
    """A digest of whatever files ``text`` names. Most texts name none, which is a state too."""
    contents = set()
    for folder in folders:
        with suppress(OSError, ValueError, RuntimeError):  # Not every text can be a path.
            path = folder / Path(text).expanduser()
            if path.is_file():
                contents.add(content_digest(path))
            elif path.is_dir() and any(map(str.isalnum, text)):  # "/" or "." is a separator.
                contents.add(digest(_folder_state(path.resolve(), out.resolve())))
    return digest(sorted(contents))


def _folder_state(folder: Path, out: Path) -> Mapping[str, str]:
    """The files of a folder, without hidden ones, Python's caches and the sweep's own output."""
    state = {}
    for file in islice(_files_under(folder, out), MAX_FILES_IN_FOLDER):
        with suppress(OSError):
            state[file.relative_to(folder).as_posix()] = content_digest(file)
    return state


def _files_under(folder: Path, out: Path) -> Iterator[Path]:
    for entry in sorted(folder.iterdir()):
        if entry.name.startswith((".", "__pycache__")) or entry == out:
            continue
        if entry.is_file():
            yield entry
        elif entry.is_dir() and not entry.is_symlink():
            yield from _files_under(entry, out)


def _versions(modules: Iterable[str]) -> dict[str, str]:
    """The installed distributions that provide ``modules``, with their versions."""
    names = {name for module in modules for name in _distributions().get(module, ())}
    return {name: metadata.version(name) for name in sorted(names)}
