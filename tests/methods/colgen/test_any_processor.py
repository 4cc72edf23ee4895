"""A search that reaches its gap gives the same design, whatever the processor's arithmetic."""

import os
import subprocess
import sys

import numpy as np
import pytest

from pcycle_lab.methods.colgen.products import combined, row_products

# With BLAS's products, each of these runs ends with another design on one of these processors.
PROCESSORS = ("Nehalem", "Sandybridge")
DESIGNS = """
from pcycle_lab import sweep

drawn = {"network.nodes": 19, "network.spans": 35, "network.shape": "even"}
preselected = {"network.source": "even", "method.engine": "colgen", "max_length_km": 8000}
for runs in (
    sweep(network="random", method="colgen", seed=100, gap=0.003, **drawn),
    sweep(network="net4", method="ts", seed=5, gap=0.005, **preselected),
):
    assert not runs.hit_time_limit[0]
    print(runs.cost[0], runs.spare_km[0], runs.mean_path_km[0])
"""


def test_the_products_are_those_of_numpy():
    rng = np.random.default_rng(0)
    weights, rows, vector = rng.random((2, 5)), rng.random((5, 7)), rng.random(7)
    weights[0, 1] = 0
    assert combined(weights, rows) == pytest.approx(weights @ rows)
    assert row_products(rows, vector) == pytest.approx(rows @ vector)


@pytest.mark.long
def test_designs_do_not_depend_on_the_kernels_of_blas(tmp_path):
    def designs(processor):
        (folder := tmp_path / processor).mkdir()
        env = os.environ | {"OPENBLAS_CORETYPE": processor}
        return subprocess.check_output([sys.executable, "-c", DESIGNS], env=env, cwd=folder)

    first, second = map(designs, PROCESSORS)
    assert first == second and len(first.splitlines()) == 2
