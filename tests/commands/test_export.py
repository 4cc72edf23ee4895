import codecs
import csv
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

from pcycle_lab import Model, save_design, solve

NAMES = ["=1+1", "007", "Köln, Süd"]


def exported(cli, out, **settings):
    graph = nx.cycle_graph(NAMES)
    graph.add_edge("007", "leaf")
    nx.set_edge_attributes(graph, 10.5, "length_km")
    demands = {("=1+1", "007"): 2, ("007", "=1+1"): 2, ("007", "leaf"): 1, ("leaf", "007"): 1}
    save_design(solve(graph, demands, **settings).design, "design.json")
    return cli("export", "design.json", "--out", out)


def test_a_workbook_holds_names_as_text(cli):
    assert exported(cli, "design.xlsx").code == 0
    book = openpyxl.load_workbook("design.xlsx")
    assert book.sheetnames == ["spans", "cycles", "restoration", "lightpaths"]
    header, *arcs = book["spans"].values
    assert header == ("source", "target", "length_km", "working", "spare")
    assert len(arcs) == 8 and ("=1+1", "007", 10.5, 2, 2) in arcs
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert all(cell.data_type != "f" for cell in cells)
    path = ("=1+1", "007", 2, "=1+1→007", "=1+1→Köln, Süd→007", 2, 21)
    assert path in [row[:7] for row in book["restoration"].values]


@pytest.mark.parametrize("scheme", ["pcycle", "ring", "span", "dedicated", "shared"])
def test_every_scheme_accounts_for_each_unit_in_a_folder(cli, scheme):
    assert exported(cli, "tables", scheme=scheme, model=Model("bidirectional")).code == 0
    spans, cycles, restoration = (
        list(csv.DictReader(Path(f"tables/{name}.csv").read_text("utf-8-sig").splitlines()))
        for name in ("spans", "cycles", "restoration")
    )
    assert {row["source"] for row in spans} == {"'=1+1", "007", "Köln, Süd", "leaf"}
    assert bool(cycles) == (scheme in ("pcycle", "ring", "fipp"))
    assert sum(int(row["units"]) for row in restoration if row["path"]) == 4
    assert sum(int(row["units"]) for row in restoration if not row["path"]) == 2


def test_a_wrong_name_or_a_faulty_design_writes_nothing(cli):
    assert "ends in .xlsx" in exported(cli, "design.csv").err
    assert "design.json is a file" in cli("export", "design.json", "--out", "design.json/a").err
    Path("design.json").write_text(
        Path("design.json").read_text().replace('"units": 2', '"units": 3')
    )
    assert cli("export", "design.json", "--out", "tables").code == 2
    assert not Path("tables").exists()


def test_exported_cycles_read_back_and_only_foreign_letters_bring_a_byte_order_mark(cli):
    for names, marked in ((["In→Out", '"Q', "a->b"], True), (["A", "B", "C"], False)):
        save_design(solve(nx.cycle_graph(names)).design, "design.json")
        assert cli("export", "design.json", "--out", "tables").code == 0
        assert Path("tables/spans.csv").read_bytes().startswith(codecs.BOM_UTF8) == marked
        assert cli("verify", "design.json", "--cycles", "tables/cycles.csv").code == 0
