"""The dense simplex method, against HiGHS on the same run of changes."""

import math

import numpy as np
import pytest

from pcycle_lab.methods.colgen.linear import dense, sparse
from pcycle_lab.methods.colgen.linear.dense import DenseProgram
from pcycle_lab.methods.colgen.linear.program import ProgramTerms
from pcycle_lab.methods.colgen.linear.sparse import SparseProgram
from pcycle_lab.model.method import StopSearch
from pcycle_lab.schemes.highs import highs_session


def play(seed, load):
    """Change both programs at random, and require the same optimum after each change."""
    rng, programs = np.random.default_rng(seed), (DenseProgram(), SparseProgram())
    entries, cost = np.empty((0, 0)), np.empty(0)
    for change in ["rows", "columns", *rng.choice(["rows", "columns", "drop", "terms"], 20)]:
        if change == "rows":
            new = rng.integers(0, 3, (rng.integers(1, 6), len(cost))).astype(float)
            entries = np.vstack([entries, new])
            for program in programs:
                program.add_rows(new)
        elif change == "columns":
            new = rng.integers(0, 3, (8, len(entries))).astype(float)
            new_cost = rng.integers(0, 9, 8).astype(float)
            entries, cost = np.hstack([entries, new.T]), np.append(cost, new_cost)
            for program in programs:
                program.add_columns(new, new_cost)
        elif change == "drop":
            places = rng.permutation(len(cost))[: min(3, len(cost) - 1)]
            entries, cost = np.delete(entries, places, axis=1), np.delete(cost, places)
            for program in programs:
                program.drop_columns(places)
        least = rng.integers(0, 3, len(cost)) * (rng.random(len(cost)) < 0.2) * float(load)
        most = np.where(rng.random(len(cost)) < 0.3, least + rng.integers(3) * load, math.inf)
        lower = rng.integers(0, 12 * load, len(entries)).astype(float)
        tightest = np.maximum(lower, entries @ least) + rng.integers(3) * load
        upper = np.where(rng.random(len(entries)) < 0.3, tightest, math.inf)
        terms = ProgramTerms(lower, upper, least, most, float(rng.choice([20, 600])))
        ours, by_highs = (program.solve(terms, math.inf) for program in programs)
        assert ours.value == pytest.approx(by_highs.value, rel=1e-9, abs=1e-7)
        assert ours.value == pytest.approx(cost @ ours.copies + terms.penalty * ours.shortfall)
        # The duals prove it: the rows and the columns each at the bound that their sign names.
        duals, reduced = ours.duals.round(9), (cost - ours.duals @ entries).round(9)
        proved = duals @ np.where(duals < 0, upper, lower)
        proved += reduced @ np.where(reduced < 0, most, least)
        assert proved == pytest.approx(ours.value, rel=1e-7, abs=1e-6)


@pytest.mark.parametrize("load", [1, 1_000_000])
@pytest.mark.parametrize("seed", range(10))
def test_it_agrees_with_highs_without_its_help(monkeypatch, seed, load):
    monkeypatch.setattr(dense, "SparseProgram", None)
    with highs_session():
        play(seed, load)


@pytest.mark.parametrize("seed", range(5))
def test_highs_goes_on_from_the_interior_point_start_of_a_large_program(monkeypatch, seed):
    monkeypatch.setattr(sparse, "_MANY_ENTRIES", 0)
    with highs_session():
        play(seed, 1000)


def test_a_spoiled_basis_is_noticed_and_highs_gets_the_program(monkeypatch):
    sound, rng, verdicts = dense.optimise, np.random.default_rng(0), []

    def spoiled(*arguments):
        inverse = arguments[-1].inverse
        inverse += 0.01 * rng.standard_normal(inverse.shape)
        verdicts.append((answer := sound(*arguments))[0])
        return answer

    monkeypatch.setattr(dense, "optimise", spoiled)
    with highs_session():
        play(0, 1)
    assert verdicts.count(False) > 30


def test_it_stops_at_the_deadline():
    with pytest.raises(StopSearch):
        DenseProgram().solve(ProgramTerms(*np.empty((4, 0)), 1.0), 0.0)
