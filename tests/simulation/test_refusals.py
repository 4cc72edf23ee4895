import networkx as nx
import pytest

from pcycle_lab import InputError, Model, save_design, simulate, solve
from tests.graphs import graph
from tests.simulation.helpers import BOTH_WAYS, NO_CONVERSION, SLOTS


@pytest.mark.parametrize(
    ("network", "keys", "message"),
    [
        ("cost239", {**SLOTS, "model.conversion": "full"}, "does not work with spectrum=slots"),
        ("cost239", {**SLOTS, "wavelengths": 8}, "only with spectrum=wavelengths"),
        ("cost239", {"spectrum.slots": 8}, "only with spectrum=slots"),
        ("cost239", {"envelope": "auto"}, "only with scheme=pcycle"),
        ("cost239", {"scheme": "pcycle", **NO_CONVERSION, **BOTH_WAYS}, "its own spans"),
        ("cost239", {"scheme": "fipp"}, "scheme must be none or"),
        ("cost239", {"spectrum": "slots", "spectrum.slots": 10_001}, "at most 10,000"),
        ("cost239", {"wavelengths": 10_001}, "at most 10,000"),
        ("cost239", {"policy.paths": 101}, "at most 100"),
        ("cost239", {"policy.order": "length"}, "km or hops"),
        ("cost239", {**SLOTS, "spectrum.min_gbps": 200}, "is above"),
        ("cost239", {**SLOTS, "spectrum.modulations": [[100, 0]]}, "both above 0"),
        ("cost239", {**SLOTS, "spectrum.modulations": [100, 50]}, "pairs of a reach"),
        ("cost239", {"load_erlang": float("nan")}, "load_erlang"),
        ("cost239", {"traffic": {("Paris", "Milan"): 0}}, "no demand"),
        ("cost239", {"paths": 3}, "policy.paths"),
        ("cost239", {"save_state": True}, "sweep"),
        ("cost239", {"load": 3}, "no option 'load'"),
        ("fig1", {"traffic": "fig1"}, "working units"),
        (graph("AB:1 BC"), SLOTS, "no length for B–C"),
        (nx.empty_graph(3), {}, "no span"),
        (nx.path_graph(501), {}, "250,500 ordered pairs"),
        (nx.path_graph(450), {"scheme": "shared"}, "6,061,500 routes and backups"),
        (nx.complete_graph(60), {"scheme": "shared", "wavelengths": 10**4, **NO_CONVERSION}, "GB"),
    ],
)
def test_bad_input_is_refused_with_its_cause(network, keys, message):
    with pytest.raises(InputError, match=message):
        simulate(network, **keys)


@pytest.mark.parametrize(
    ("scheme", "network", "keys", "message"),
    [
        ("ring", "nsfnet22", {}, "scheme=ring"),
        ("pcycle", "cost239", {}, "which COST239 lacks"),
        ("pcycle", "nsfnet22", {"wavelengths": 2}, "which has 2"),
        ("pcycle", "nsfnet22", SLOTS, "model.conversion=full"),
        ("pcycle", "nsfnet22", {"model": Model(mode="bidirectional")}, "are directed"),
    ],
)
def test_a_design_that_does_not_fit_is_refused(tmp_path, scheme, network, keys, message):
    save_design(solve("nsfnet22", traffic="uniform", scheme=scheme).design, tmp_path / "d.json")
    with pytest.raises(InputError, match=message):
        simulate(network, scheme="pcycle", envelope=tmp_path / "d.json", **keys)
