"""Networks by name from the ``topohub`` package."""

from importlib.resources import files
from pathlib import Path

from pcycle_lab.decoding.faults import shown
from pcycle_lab.decoding.json_tree import parse_json
from pcycle_lab.errors import InputError, did_you_mean
from pcycle_lab.formats.contents import Contents, ReadOptions
from pcycle_lab.formats.finishing import finish
from pcycle_lab.formats.graphs.node_link import read_node_link


def load_topohub(name: str) -> Contents:
    """The network that TopoHub calls ``name``, such as ``sndlib/germany50``, with its demands."""
    library = _library()
    # Looking the name up, and never joining it to a path, keeps it inside the package.
    found = [key for key in library if key.casefold() == str(name).strip().casefold()]
    if not found:
        raise InputError(f"TopoHub has no network {shown(name)}.{_hint(str(name), list(library))}")
    key = name if name in found else found[0]
    document = parse_json(library[key].read_text("utf-8"))
    draft = read_node_link(document, ReadOptions("point"), "TopoHub")
    if key.startswith("topozoo/"):
        draft.notes.append(
            "TopoHub leaves out Zoo nodes that have no coordinates, and their links."
        )
    return finish(draft, key)


def _library() -> dict[str, Path]:
    folder = Path(str(files("topohub"))) / "data"
    return {p.relative_to(folder).as_posix()[:-5]: p for p in sorted(folder.rglob("*.json"))}


def _hint(name: str, keys: list[str]) -> str:
    last = name.rpartition("/")[2].casefold()[:100]
    by_last = {key.rpartition("/")[2]: key for key in keys}
    elsewhere = [key for key in keys if key.rpartition("/")[2].casefold() == last]
    if 0 < len(elsewhere) <= 3:
        return f" Did you mean {' or '.join(elsewhere)}?"
    if "/" not in name and did_you_mean(last, by_last):
        near = [key for short, key in by_last.items() if did_you_mean(last, [short])]
        return did_you_mean(f"{near[0].partition('/')[0]}/{last}", near)
    examples = " Names look like sndlib/germany50, topozoo/Abilene or gabriel/25/0."
    return did_you_mean(name[:100], keys) or examples
