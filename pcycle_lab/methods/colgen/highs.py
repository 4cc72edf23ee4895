"""HiGHS in this process, on one thread and against a deadline."""

import time

import highspy

Status = highspy.HighsModelStatus


class OutOfTime(Exception):
    """Ends a search at its deadline. Nothing is wrong, and the best so far stands."""


def check_time(deadline: float) -> float:
    """The seconds left, if there are any."""
    if (remaining_s := deadline - time.perf_counter()) <= 0:
        raise OutOfTime
    return remaining_s


def new_highs(**options: str | float) -> highspy.Highs:
    # HiGHS refuses to run on one thread while a caller's earlier model holds a larger pool.
    highspy.Highs.resetGlobalScheduler(True)
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def run_linear(highs: highspy.Highs, deadline: float) -> highspy.HighsModelStatus:
    # For a linear program, HiGHS counts its limit over all runs of the model.
    highs.setOptionValue("time_limit", highs.getRunTime() + check_time(deadline))
    highs.run()
    if (status := highs.getModelStatus()) == Status.kTimeLimit:
        raise OutOfTime
    return status
