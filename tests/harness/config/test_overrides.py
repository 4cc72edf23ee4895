"""The values of KEY=VALUE are those that were typed."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcycle_lab.errors import InputError
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import is_text, parse_overrides
from pcycle_lab.harness.config.typed_text import quoted
from pcycle_lab.model.kinds import SETTINGS

CONFIGS = Configs()
ENDS = st.integers(-30, 30)
STEPS = st.integers(-7, 7).filter(bool)


def values(text, key="seed", sweep=True):
    return list(parse_overrides([f"{key}={text}"], CONFIGS, sweep=sweep).axes[key])


@given(ENDS, ENDS, STEPS)
def test_each_function_of_a_range_agrees_with_python(start, stop, step):
    plain, typed = list(range(start, stop, step)), f"range({start},{stop},{step})"
    if not plain:
        with pytest.raises(InputError, match="gives no value"):
            values(typed)
        return
    assert values(typed) == values(f"tag(a,{typed})") == plain
    assert values(f"sort({typed})") == sorted(values(f"shuffle({typed})")) == sorted(plain)
    assert values(f"sort({typed},reverse=true)") == sorted(plain, reverse=True)
    tenths = f"range({start / 10},{stop / 10},{step / 10})"
    assert values(tenths) == [number / 10 for number in plain]
    assert values(f"int({tenths})") == [int(number / 10) for number in plain]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("sort(range(4000,3150,-200))", [3200, 3400, 3600, 3800, 4000]),
        ("range(0,0.9,0.3)", [0.0, 0.3, 0.6]),
        ("range(stop=3,start=1)", [1, 2]),
        ("float(range(2))", [0.0, 1.0]),
        ("str(range(2))", ["0", "1"]),
        ("bool(0,1)", [False, True]),
        ("choice(2,1)", [2, 1]),
        ("sort(10,9,1e1)", [9, 10, 10.0]),
        ("['a b',1],{x:'y'}", [["a b", 1], {"x": "y"}]),
    ],
)
def test_values_and_their_types(typed, expected):
    assert repr(values(typed)) == repr(expected)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("range(0,5,0)", "not 0"),
        ("range(inf)", "finite"),
        ("shuffle(range(1e15))", "more than 250,000 runs"),
        ("9,range(3)", "Cannot read"),
        ("[range(3)]", "Cannot read"),
    ],
)
def test_a_sweep_that_cannot_be_listed_is_refused(typed, message):
    with pytest.raises(InputError, match=message):
        values(typed)


@pytest.mark.parametrize("key", list(filter(is_text, SETTINGS)))
def test_a_text_key_stays_as_typed(key):
    for text in ("1e3", "Länge [km]", "${x}"):
        assert values(text, key) == [text]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("[0,1]", [["0", "1"]]),
        ("[Site A, Site (B)]", [["Site A", "Site (B)"]]),
        ("[end[0],end[1]]", [["end[0]", "end[1]"]]),
        ("""["a, b",'null']""", [["a, b", "null"]]),
        ("[a,b],null,[c,d]", [["a", "b"], None, ["c", "d"]]),
    ],
)
def test_end_columns_are_two_names(typed, expected):
    assert values(typed, "network.end_columns") == expected


@pytest.mark.parametrize("typed", ["a,b", "[a]", "[a,b,c]", "[a,b]c", "[a,]", "[a,b],"])
def test_other_end_columns_are_refused(typed):
    with pytest.raises(InputError, match="needs two names"):
        values(typed, "traffic.end_columns")


@given(st.text("a ,'[]\\", min_size=1, max_size=6) | st.just("null"))
def test_a_quoted_name_reads_back(name):
    assert values(quoted(name), "traffic.hub") == [name]
    assert values(f"[{quoted(name)},{quoted(name)}]", "traffic.end_columns") == [[name, name]]
