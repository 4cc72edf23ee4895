import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.formats import load_topohub
from tests.formats.helpers import lengths


def test_a_network_comes_with_its_lengths_and_demands():
    contents = load_topohub("sndlib/germany50")
    network = contents.network
    assert (len(network.nodes), len(network.spans), len(contents.demands)) == (50, 88, 662)
    assert lengths(contents)["Aachen", "Koeln"] == pytest.approx(61.6, abs=0.1)
    assert load_topohub("topozoo/abilene").network.name == "topozoo/Abilene"


@pytest.mark.parametrize("name", ["sndlib/atlanta", "sndlib/india35"])
def test_distances_between_points_of_a_drawing_are_dropped(name):
    assert set(lengths(load_topohub(name)).values()) == {None}


@pytest.mark.parametrize("name", ["germany50", "sndlib/germny50", "../data/sndlib/germany50"])
def test_near_matches_are_offered(name):
    with pytest.raises(InputError, match="Did you mean sndlib/germany50"):
        load_topohub(name)
