"""The config files, the code and the manual agree with the declarations."""

import json
import re
import runpy
from pathlib import Path

import pytest
import yaml

from pcycle_lab.harness.config.schema import SCHEMAS
from pcycle_lab.model.kinds import DESIGN, SIMULATION
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.parts.part import load
from pcycle_lab.model.parts.schemes import SCHEMES

ROOT = Path(__file__).resolve().parents[2]
ALL_PARTS = [part for group in PARTS.values() for part in group.values() if part.code]
EACH_KIND = pytest.mark.parametrize("kind", [DESIGN, SIMULATION], ids=lambda kind: kind.command)


@EACH_KIND
def test_the_main_config_states_every_plain_key_at_its_default(kind):
    config = yaml.safe_load((ROOT / f"conf/{kind.config}.yaml").read_text())
    chosen = {
        k: v for item in config.pop("defaults") if isinstance(item, dict) for k, v in item.items()
    }
    stated = {f"model.{key}": value for key, value in config.pop("model").items()} | config
    stated |= {group: chosen[group] for group in kind.group_names}
    del stated["hydra"]
    plain = {key for key in kind.settings if "." not in key or key.startswith("model.")}
    assert stated == {key: kind.settings[key].default for key in plain}


def test_the_files_of_the_parts_are_as_their_records_say():
    """If not, run `python conf/write_choices.py`."""
    wanted = runpy.run_path(str(ROOT / "conf/write_choices.py"))["files"]()
    groups = {*DESIGN.group_names, *SIMULATION.group_names} - {"network"}
    present = {file for group in groups for file in ROOT.glob(f"conf/{group}/*.yaml")}
    assert {file: file.read_text(encoding="utf-8") for file in {*present, *wanted}} == wanted


@pytest.mark.parametrize("part", ALL_PARTS, ids=lambda part: f"{part.group}={part.name}")
def test_each_record_names_code_that_has_its_keys(part):
    code = load(part.code)
    assert callable(code)
    if isinstance(code, type) and (part.settings or part.group == "method"):
        assert issubclass(code, part.keys)
    if part.group == "scheme":
        assert callable(load(SCHEMES[part.name].check))


def test_the_schemas_that_released_config_files_extend_are_still_there():
    released = """run method er_method preselection_method colgen_method joint_method file_cycles
        bundled_network stand_in_network file_network topohub_network random_network group_failures
        distributed_traffic centralized_traffic uniform_traffic gravity_traffic cost239_traffic
        working_traffic file_traffic embedded_traffic fig1_traffic"""
    assert set(released.split()) <= SCHEMAS.keys()


@EACH_KIND
def test_the_manual_has_one_row_for_each_key_that_begins_with_its_help(kind):
    page = (ROOT / "docs/reference/settings.md").read_text(encoding="utf-8").partition("## Keys")[2]
    section = page.split("## Simulations")[kind is SIMULATION]
    rows = re.findall(r"^\| `([\w.]+)` \| (.+?) \| (.+) \|$", section, re.MULTILINE)
    keys = [*DESIGN.settings, "proof_time_limit_s"]
    if kind is SIMULATION:  # It lists only the keys in which it differs.
        keys = [key for key, one in kind.settings.items() if one != DESIGN.settings.get(key)]
    assert sorted(key for key, _, _ in rows) == sorted(keys)
    for key, default, meaning in rows:
        if setting := kind.settings.get(key):
            assert meaning.startswith(setting.help), key
            if setting.default not in (None, "???"):
                assert yaml.safe_load(default.strip("`")) == json.loads(json.dumps(setting.default))
