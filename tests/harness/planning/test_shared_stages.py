from pcycle_lab.harness.running.execution import Executor
from pcycle_lab.solving.pipeline import instance, stages
from tests.harness.planning.test_planner import planned


def test_stages_are_shared_and_each_row_says_what_they_cost(monkeypatch):
    calls = []

    def counted(stage):
        return lambda *arguments: calls.append(stage.__name__) or stage(*arguments)

    for name in ("route", "find_candidates"):
        monkeypatch.setattr(instance, name, counted(getattr(instance, name)))
    executor = Executor()
    runs = planned("method=er method.disjoint=false,true max_hops=4 seed=0,1")
    rows = [executor.execute(run).row for run in runs]
    assert sorted(calls) == ["find_candidates", "route", "route"]
    assert len({row["routing_s"] for row in rows}) == 2
    assert all(row["candidates_s"] > 0 for row in rows)


def test_a_crash_keeps_the_earlier_stages_and_names_no_folder(monkeypatch):
    def crash(*_):
        raise FileNotFoundError("/home/someone/secret/weights.txt")

    monkeypatch.setattr(stages, "pose", crash)
    row = Executor().execute(planned("traffic=centralized")[0]).row
    assert (row["status"], row["message"]) == ("error", "FileNotFoundError: weights.txt")
    assert (row["hub"], row["objective"]) == ("Paris", "spare_units") and row["working_units"] > 0
