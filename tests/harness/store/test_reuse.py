"""The rules of reuse, on ``depends`` alone."""

from types import SimpleNamespace

import pytest

from pcycle_lab.harness.store.reuse import PresentState, same_basis

NOW = {
    "code": "c",
    "solver cbc": "s",
    "highspy": "h",
    "library numpy": "l",
    "file 1": "f",
    "topohub x": "t",
    "method mine": "m",
    "own traffic mine": "o",
    "own method mine": "target",
    "machine": "x",
}
OF_THE_RELEASE = ("code", "solver cbc", "highspy")


def present(*all_depends):
    settings = {"method": "mine", "traffic": "mine", "network.path": "a", "network.digest": "f"}
    made_by = {"own_code_digest": "d"}
    return PresentState(
        SimpleNamespace(depends=d, settings=settings, provenance=made_by, twins={})
        for d in all_depends
    )


def without(name):
    return {other: state for other, state in NOW.items() if other != name}


@pytest.mark.parametrize("name", NOW)
def test_any_change_stops_reuse_but_a_release_supersedes_nothing(name):
    changed = NOW | {name: "earlier"}
    assert same_basis(NOW, NOW) and not same_basis(changed, NOW)
    assert present(NOW).supersedes(changed, {}) == (name not in OF_THE_RELEASE)
    assert present(NOW).is_other_release(changed) == (name in OF_THE_RELEASE)
    assert not present(NOW, changed).supersedes(changed, {})


@pytest.mark.parametrize("name", NOW)
def test_a_name_on_one_side_only_stops_reuse_and_supersedes_nothing(name):
    assert not same_basis(without(name), NOW)
    assert same_basis(NOW, without(name)) == (name == "machine")
    assert not present(NOW).supersedes(without(name), {})
    assert not present(without(name)).supersedes(NOW, {})


@pytest.mark.parametrize("name", ["library numpy", "file 1", "method mine", "own traffic mine"])
def test_across_releases_only_libraries_may_differ(name):
    earlier = NOW | {"code": "earlier", name: "earlier"}
    assert present(NOW).supersedes(earlier, {}) == (name != "library numpy")


def test_a_file_counts_by_its_content():
    assert same_basis(without("file 1") | {"file 2": "f"}, NOW)
    assert not same_basis(without("file 1") | {"file 2": "g"}, NOW)


@pytest.mark.parametrize(
    ("row", "goes"),
    [
        ({"method": "er", "network.path": "a", "network.digest": "f"}, False),
        ({"method": "er", "network.path": "a", "network.digest": "g"}, True),
        ({"method": "er", "network.path": "b", "network.digest": "g"}, False),
        ({"method": "mine"}, True),
        ({"method": "mine", "own_code_digest": "d"}, False),
        ({"method": "mine", "own_code_digest": "e"}, True),
        ({"method": "er", "traffic": "mine"}, True),
    ],
)
def test_a_row_without_a_record_is_judged_by_its_columns(row, goes):
    assert present(NOW).supersedes({}, row) == goes
