"""When a stored run may be taken as done, and when its row must leave ``runs.csv``.

A run's ``depends`` names all that its result rests on beside its settings, each with a digest or
version of its state. The first word of a name is its kind:

==============================  ==========================  ==============================
Kind                            Rests on                    Once it has changed, old rows
==============================  ==========================  ==============================
``code``                        This release                stay until asked for again
``solver``, ``highspy``         A solver's version          stay until asked for again
``library``                     What a user's code imports  are superseded in one release
``file``, ``topohub``           An input                    are superseded
``graph``                       A network from Python       are superseded
``method``, ``own``             A user's code               are superseded
``machine``                     Where ``reproduce`` ran     are superseded
==============================  ==========================  ==============================

Rows may stay only where their own columns say what made them. No change allows reuse.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pcycle_lab.harness.store.run import Run

_OF_THE_RELEASE = ("code", "solver", "highspy")


def same_basis(stored: Mapping[str, str], asked: Mapping[str, str]) -> bool:
    """Whether two ``depends`` of one run stand for the same result.

    A file counts by its content, so it may have moved. The machine counts only if it is asked for.
    """
    if "machine" not in asked:
        stored = {name: state for name, state in stored.items() if name != "machine"}
    return without_places(stored) == without_places(asked)


class PresentState:
    """What the runs of a command show of the code and the inputs as they are now."""

    def __init__(self, runs: Iterable[Run]) -> None:
        self._states: defaultdict[str, set[str]] = defaultdict(set)
        self._contents: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
        self._own_choices: set[tuple[str, Any]] = set()
        self._own_digests: set[str] = set()
        for run in runs:
            if "own_code_digest" in run.provenance:
                self._own_digests.add(run.provenance["own_code_digest"])
            for name, state in run.depends.items():
                self._states[name].update([state, *run.twins.get(state, ())])
            for file, content in _inputs_of(run.settings):
                self._contents[file].update([content, *run.twins.get(content, ())])
            self._own_choices.update((group, run.settings[group]) for group in _own_groups(run))

    def is_other_release(self, depends: Mapping[str, str]) -> bool:
        """Whether another release of ours or of a solver made a record."""
        return any(kind in _OF_THE_RELEASE for kind in self._changed_kinds(depends))

    def supersedes(self, depends: Mapping[str, str], row: Mapping[str, Any]) -> bool:
        """Whether a row rests on an earlier state of a user's inputs or code."""
        if not depends:
            return self._may_supersede(row)
        changed = self._changed_kinds(depends)
        if "code" in changed:  # An upgrade brings new libraries with it.
            changed.discard("library")
        return not changed.issubset(_OF_THE_RELEASE)

    def _changed_kinds(self, depends: Mapping[str, str]) -> set[str]:
        return {
            _kind(name)
            for name, state in depends.items()
            if name in self._states and state not in self._states[name]
        }

    def _may_supersede(self, row: Mapping[str, Any]) -> bool:
        """Judge a row that came without its record by its columns alone.

        They give each input's name and content. A user's code counts as changed unless its digest
        shows otherwise, which the first release did not record.
        """
        is_own = any(row.get(group) == choice for group, choice in self._own_choices)
        return (is_own and row.get("own_code_digest") not in self._own_digests) or any(
            file in self._contents and content not in self._contents[file]
            for file, content in _inputs_of(row)
        )


def _kind(name: str) -> str:
    return name.partition(" ")[0]


def without_places(depends: Mapping[str, str]) -> list[tuple[str, str]]:
    """``depends`` in a fixed order, with each file known by its content alone."""
    return sorted(
        ("file" if _kind(name) == "file" else name, state) for name, state in depends.items()
    )


def _inputs_of(row: Mapping[str, Any]) -> Iterator[tuple[tuple[str, str], str]]:
    """Each input's group and name, with the digest of its content."""
    for column in row:
        if column.endswith(".digest"):
            group = column.removesuffix(".digest")
            yield (group, row.get(f"{group}.path") or row.get(f"{group}.name", "")), row[column]


def _own_groups(run: Run) -> Iterator[str]:
    """The groups, such as ``method``, in which a run chose a user's own code."""
    for name in run.depends:
        if _kind(name) == "own" and (group := name.split()[1]) in run.settings:
            yield group
