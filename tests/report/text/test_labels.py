import pytest

from pcycle_lab import read_runs
from pcycle_lab.report.text.labels import USUAL, context
from tests.harness.conftest import computed  # noqa: F401
from tests.report.made_up import cells, run


def test_an_option_of_some_methods_is_not_said_of_all():
    preselecting = [run(method, method__count=20) for method in ("ts", "ae")]
    assert context(cells(preselecting)) == "COST239, distributed traffic, 20 cycles"
    with_er = cells([run("er"), *preselecting])
    assert context(with_er) == "COST239, distributed traffic (TS and AE: 20 cycles)"
    assert context(with_er, renames={"ts": "Score"}).endswith("(Score and AE: 20 cycles)")


@pytest.mark.long
def test_the_usual_values_are_those_that_default_runs_record(cli, computed, tmp_path):  # noqa: F811
    small = "network=random", "network.nodes=5", "network.spans=7", "metric=availability"
    cli("run", "-m", "method=er,ae", "traffic=distributed,uniform", *small, "out=usual")
    rows = read_runs(tmp_path / "usual")
    recorded = {name: set(rows[name].dropna()) or {None} for name in USUAL}
    assert recorded == {name: {value} for name, value in USUAL.items()}
