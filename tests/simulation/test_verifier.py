"""Each kind of fault is found, in states that are written by hand."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from pcycle_lab import Network, SolverError, simulate
from pcycle_lab.files.state_file import state_json, state_of
from pcycle_lab.model.state import USUAL_MODULATIONS, Block, Connection, State, StateCycle
from pcycle_lab.simulation.player import Player
from pcycle_lab.simulation.verifier import faults_of
from tests.graphs import graph

SPANS = Network.from_graph(graph("AB:400 BC:400 CD:400 DA:400 AC:600 DE:10")).spans


def path(route, first=0, width=1, gbps=None, backup=None):
    spare = backup and Block(tuple(backup[0]), *backup[1:])
    return Connection(tuple(route), first, width, gbps, spare)


def state(scheme, *lightpaths, cycles=(), mode="unidirectional", units=10):
    placed = tuple(StateCycle(tuple(nodes), *rest) for nodes, *rest in cycles)
    return State(scheme, mode, units, 1, SPANS, lightpaths, placed, USUAL_MODULATIONS)


BOTH = "bidirectional"
AB, DC = path("AB", backup=("ACB", 5, 1)), path("DC", backup=("DAC", 5, 1))
CASES = [
    (state("none", path("AB"), path("BA")), ""),
    (state("none", path("AB"), path("BA"), mode=BOTH), "overbooked"),
    (state("none", path("AB", 0, 3), path("DAB", 2, 3)), "A→B is overbooked"),
    (state("none", *[path("AB", None)] * 3, units=2), "overbooked"),
    (state("none", path("AB", 8, 3)), "do not lie in a band"),
    (state("none", path("AB", -1, 1)), "do not lie in a band"),
    (state("none", path("BD")), "lacks"),
    (state("none", path("ABCA")), "repeats"),
    (state("none", path("AB"), path("BC", None)), "some are not"),
    (state("none", path("AB", 0, 3, 100)), ""),
    (state("none", path("AB", 0, 3, 101)), "cannot carry"),
    (state("none", path("ABC", 0, 3, 100)), "cannot carry"),
    (state("none", AB), "has no backups"),
    (state("shared", AB, DC), ""),
    (state("dedicated", AB, DC), "A→C is overbooked"),
    (state("shared", AB, replace(AB, first=1)), "with A–B cut, A→C is overbooked"),
    (state("shared", AB, path("AC", 5, backup=("ADC", 0, 1))), "with A–B cut, A→C is overbooked"),
    (state("shared", path("AB")), "no backup"),
    (state("shared", path("AB", backup=("AC", 0, 1))), "no backup"),
    (state("shared", path("ABC", backup=("ABC", 1, 1))), "cut too"),
    (state("shared", path("AB", 0, 3, 100, ("ACB", 0, 3))), "cannot carry"),
    (state("dedicated", path("DE"), path("ADE", 1, backup=("ACDE", 1, 1))), ""),
    (state("dedicated", path("DE"), path("ADE", 1, backup=("ACDE", 0, 1))), "D→E is overbooked"),
    (state("pcycle", path("BA"), path("AC", 4), cycles=[("ABCD", 0, 5)]), ""),
    (state("pcycle", path("AB"), cycles=[("ABCD", 0, 5)]), "overbooked"),
    (state("pcycle", path("BA", 4, 2), cycles=[("ABCD", 0, 5)]), "no cycle restores"),
    (state("pcycle", path("CD"), cycles=[("ABC", 0, 5)]), "no cycle restores"),
    (state("pcycle", path("BA", 0, 3, 100), cycles=[("ABCD", 0, 5)]), "over 1,200 km"),
    (state("pcycle", *[path("AC", None)] * 2, cycles=[("ABCD", None, 1)]), "no cycle restores"),
    (state("pcycle", *[path("AC", None)] * 2, cycles=[("ABCD", None, 1)], mode=BOTH), ""),
    (state("pcycle", *[path("AB", None)] * 2, cycles=[("ABC", None, 1)], mode=BOTH), "no cycle"),
    (state("pcycle", path("AB", None), cycles=[("ABC", None, 10)], mode=BOTH), "overbooked"),
]  # fmt: skip


@pytest.mark.parametrize(("made", "fault"), CASES)
def test_the_verdict(made, fault):
    found = " ".join(faults_of(made))
    assert fault in found and bool(found) == bool(fault)
    assert state_of(json.loads(state_json(made)), Path()) == made


def test_a_run_whose_last_state_fails_gives_no_result(monkeypatch):
    honest = Player.lightpaths
    with monkeypatch.context() as patch:
        patch.setattr(Player, "lightpaths", lambda player: 2 * honest(player))
        with pytest.raises(SolverError, match="fails verification"):
            simulate("nsfnet22", spectrum="slots", requests=20)
    monkeypatch.setattr("pcycle_lab.simulation.loop.advance", lambda *_: None)
    with pytest.raises(SolverError, match="still held"):
        simulate("nsfnet22", requests=20)


def test_other_modulations_travel_with_the_state():
    keys = {"spectrum": "slots", "spectrum.modulations": [[None, 100]], "requests": 20}
    made = simulate("nsfnet22", **keys).state
    fields = json.loads(state_json(made))
    assert not any(faults_of(state_of(fields, Path())))
    del fields["modulations"]
    assert any(faults_of(state_of(fields, Path())))
