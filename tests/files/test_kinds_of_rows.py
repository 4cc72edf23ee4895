import pandas as pd
import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.files.rows import is_own_result, is_setting, kind_of_frame
from pcycle_lab.files.runs_csv import read_runs, to_frame
from pcycle_lab.harness.store.table import table_text
from pcycle_lab.model.kinds import SIMULATION
from tests.report.made_up import run
from tests.report.simulated import simulated


def saved(folder, rows):
    (folder / "runs.csv").write_text(table_text(rows))
    return read_runs(folder)


@pytest.mark.parametrize("name", ["utilisation", "blocked", "load_erlang", "policy.cost"])
def test_a_designs_metric_may_take_a_simulations_name(name):
    assert is_own_result(name) and not is_setting(name)
    assert not is_own_result(name, SIMULATION)


def test_such_a_column_keeps_the_users_type_and_comes_last(tmp_path):
    rows = saved(tmp_path, [run(blocked=0.5, utilisation="high", rough=7, blocking=900)])
    own = {"blocked": 0.5, "blocking": 900, "rough": 7, "utilisation": "high"}
    assert list(rows.iloc[0, -4:].items()) == list(own.items())
    assert rows.blocking.dtype == "Int64"


def test_simulations_are_read_with_their_own_columns(tmp_path):
    rows = saved(tmp_path, [simulated(load=200), simulated(load=30, blocked=0)])
    assert kind_of_frame(rows) is SIMULATION and "redundancy" not in rows
    assert list(rows.load_erlang) == [30, 200] and list(rows.rough) == [True, False]
    assert list(rows.blocking_low.isna()) == [True, False]


def test_a_blocking_that_lost_its_decimal_point_is_refused(tmp_path):
    with pytest.raises(InputError, match="blocking is 12, so a spreadsheet"):
        saved(tmp_path, [simulated(blocked=1200, blocking=12.0)])


def test_rows_of_two_kinds_or_without_their_kind_are_refused():
    with pytest.raises(InputError, match="mix designs and simulations"):
        to_frame([run(), simulated()])
    with pytest.raises(InputError, match="mix designs and simulations"):
        kind_of_frame(pd.concat([to_frame([run()]), to_frame([simulated()])]))
    with pytest.raises(InputError, match="no column command"):
        kind_of_frame(to_frame([simulated()]).drop(columns="command"))
