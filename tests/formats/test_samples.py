"""Public files, which are read from outside the project."""

import csv

import pytest

from pcycle_lab.formats import inspect_file, read_demands, read_network, read_working
from tests.formats.helpers import lengths, refusal, volumes


def test_every_sample_has_its_expected_counts(shared):
    with (shared / "samples/expected.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) >= 18
    for row in rows:
        path = shared / "samples" / row["file"]
        contents = inspect_file(path)
        names = ("nodes", "spans", "bridges", "components")
        found = {name: len(getattr(contents.network, name)) for name in names}
        found["demands"] = len(contents.demands)
        expected = {name: int(row[name]) for name in found if row[name]}
        assert {name: found[name] for name in expected} == expected, row["file"]
        if found["spans"]:
            assert read_network(path) == contents
        else:
            refusal(read_network, path)


def test_both_sndlib_forms_agree(shared):
    native, xml = (read_network(shared / f"samples/sndlib_polska.{end}") for end in ("txt", "xml"))
    assert (native.network, native.demands) == (xml.network, xml.demands)
    assert lengths(native)["Bialystok", "Gdansk"] == pytest.approx(320.7, abs=0.1)


@pytest.mark.parametrize("name", ["sndlib_atlanta.txt", "adjacency_nsfnet.txt"])
def test_no_length_is_invented(shared, name):
    assert set(lengths(read_network(shared / "samples" / name)).values()) == {None}


def test_positional_traffic_follows_the_network_files_order(shared):
    folder = shared / "samples"
    nsfnet = read_network(folder / "net2plan_NSFNet_N14_E42_complete.n2p")
    for name in ("net2plan_traffic_NSFNet.n2p", "xlron_nsfnet_traffic_matrix.csv"):
        traffic = read_demands(folder / name, nsfnet.network, order=nsfnet.order)
        assert volumes(traffic)[0][:2] == ("Seattle (WA)", "Palo Alto (CA)")


def test_reference_cases_read_as_plain_csv(shared):
    paths = sorted((shared / "reference").glob("*.network.csv"))
    assert paths
    for path in paths:
        working = path.with_name(path.name.replace("network", "working"))
        with working.open() as file:
            plain = {(r["source"], r["target"]): int(r["units"]) for r in csv.DictReader(file)}
        assert read_working(working, read_network(path).network) == plain


def test_the_files_that_the_first_release_misread(shared):
    with (shared / "faults/files/expected.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert rows
    for row in rows:
        path = shared / "faults/files" / row["file"]
        if row["must"] == "refuse" or path.suffix in (".dat", ".m"):
            assert "would do" in refusal(read_network, path)
        elif row["role"] == "traffic":
            assert sum(d.volume for d in inspect_file(path).demands) == float(row["demand_sum"])
        else:
            spans = lengths(read_network(path))
            total = sum(length or 0 for length in spans.values())
            assert len({node for ends in spans for node in ends}) == int(row["nodes"])
            assert (len(spans), round(total)) == (int(row["spans"]), int(row["total_km"] or 0))
