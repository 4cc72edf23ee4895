"""Model files, read back by solvers that share no code with the writer."""

import math
import re
import shutil
import subprocess
from dataclasses import replace

import highspy
import networkx as nx
import numpy as np
import pytest

from pcycle_lab import Ilp, Model, solve
from pcycle_lab.solving.adapters.cbc import cbc_path
from pcycle_lab.solving.covering_program import named_program
from pcycle_lab.solving.program import joined
from pcycle_lab.solving.program_file import program_text, safe_names, write_program
from tests.solving.programs import triangle

ODD_NAMES = ["Zürich", "Zurich", "北京", "a b", "a-b", "\\ End\n: <= 1e5", "x" * 300]


def by_cbc(path):
    log = subprocess.run([cbc_path(), path, "-solve"], capture_output=True, text=True).stdout
    assert "invalid" not in log.lower()
    return float(re.findall(r"(?i)objective value:? +(\S+)", log)[-1])


def by_glpk(path):
    if not shutil.which("glpsol"):
        pytest.skip("glpsol is not installed")
    kind, report = "--lp" if path.suffix == ".lp" else "--freemps", path.with_suffix(".txt")
    subprocess.run(["glpsol", kind, path, "-o", report], capture_output=True, check=True)
    return float(re.search(r"cost = (\S+)", report.read_text())[1])


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)
    return highs.getObjectiveValue()


@pytest.fixture(
    scope="module",
    params=[Model(cost="km"), Model("bidirectional", capacity="enforce"), Model(conversion="none")],
)
def program_and_cost(request):
    network = nx.relabel_nodes(nx.circulant_graph(7, [1]), dict(enumerate(ODD_NAMES)))
    network.add_edges_from([ODD_NAMES[0:3:2], ODD_NAMES[1:5:3]])
    for number, ends in enumerate(network.edges):
        network.edges[ends]["length_km"] = 100.37 + 13.1 * number
    programs = {}

    def keep_program(problem, search):
        programs[f"wavelength{len(programs)}"] = named_program(problem)
        return Ilp()(problem, search)

    demands = {(ODD_NAMES[0], ODD_NAMES[3]): 3, (ODD_NAMES[2], ODD_NAMES[5]): 2}
    demands |= {(target, source): count for (source, target), count in demands.items()}
    result = solve(network, demands, method=keep_program, model=request.param)
    return joined(programs), result.cost


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("optimum_of", [by_cbc, by_glpk, by_highs])
def test_a_solver_given_the_file_reaches_the_cost(program_and_cost, optimum_of, suffix, tmp_path):
    program, cost = program_and_cost
    write_program(program, tmp_path / f"model{suffix}")
    assert optimum_of(tmp_path / f"model{suffix}") == pytest.approx(cost, rel=1e-9)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("optimum_of", [by_cbc, by_glpk, by_highs])
def test_ranges_equations_and_an_empty_program(optimum_of, suffix, tmp_path):
    lower, upper = np.array([3, 3, 3, 6.0]), np.array([3, math.inf, 5, 9.0])
    ranged = replace(triangle(), lower=lower, upper=upper, row_names=["cost", "end", "e1", ""])
    for program, cost in ((ranged, 19), (joined({}), 0)):
        write_program(program, tmp_path / f"model{suffix}")
        assert optimum_of(tmp_path / f"model{suffix}") == cost


def test_names_are_readable_and_distinct(program_and_cost):
    assert safe_names(["Zürich", "Zurich", "北", "free"]) == [
        "Zurich",
        "Zurich__1",
        "u5317",
        "x_free",
    ]
    assert re.search(r"protect_Zurich_(to|and)_\w+:", program_text(program_and_cost[0], "lp"))


def test_a_relaxations_values_are_not_taken_for_a_solution():
    assert triangle().checked(np.array([0.4, 0.4, 0.6])) is None
    assert triangle().checked(np.array([1e-9, 1 - 1e-9, 1])).tolist() == [0, 1, 1]
