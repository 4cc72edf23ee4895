import signal
import time

import highspy
import numpy as np
import pytest

from pcycle_lab import Ts, solve
from pcycle_lab.schemes.highs import highs_session, new_highs, run_integer


def own_model_solves():
    own = new_highs(threads=2)
    own.minimize(own.addVariable(lb=1))
    return own.getModelStatus() == highspy.HighsModelStatus.kOptimal


@pytest.mark.parametrize("method", ["colgen", "joint", Ts(20, cover=True, engine="colgen")])
def test_a_callers_model_with_more_threads_runs_before_and_after(method):
    with highs_session():
        assert own_model_solves()
        assert solve("nsfnet", "centralized", method, gap=0.05).design
        assert own_model_solves()


def test_ctrl_c_stops_an_integer_program():
    # A market split problem, which branch and bound cannot finish.
    weights = np.random.default_rng(0).integers(100, size=(6, 50))
    highs, before = new_highs(), signal.signal(signal.SIGINT, signal.default_int_handler)
    picks = highs.addBinaries(50)
    for row in weights:
        highs.addConstr((picks * row).sum() == int(row.sum()) // 2)
    highs.cbMipInterrupt.subscribe(lambda _: signal.raise_signal(signal.SIGINT))
    with highs_session(), pytest.raises(KeyboardInterrupt):
        run_integer(highs, time.perf_counter() + 60)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert highs.getModelStatus() == highspy.HighsModelStatus.kInterrupt
