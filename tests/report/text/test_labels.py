from pcycle_lab.report.text.labels import context
from tests.report.made_up import cells, run


def test_an_option_of_some_methods_is_not_said_of_all():
    preselecting = [run(method, method__count=20) for method in ("ts", "ae")]
    assert context(cells(preselecting)) == "COST239, distributed traffic, 20 cycles"
    with_er = cells([run("er"), *preselecting])
    assert context(with_er) == "COST239, distributed traffic (TS and AE: 20 cycles)"
    assert context(with_er, renames={"ts": "Score"}).endswith("(Score and AE: 20 cycles)")
