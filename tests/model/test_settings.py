"""The config files, the methods' own defaults and the manual agree with the declarations."""

import re
from dataclasses import fields
from pathlib import Path

import pytest
import yaml

from pcycle_lab.methods.registry import METHODS
from pcycle_lab.model.settings.catalogue import SETTINGS
from pcycle_lab.model.settings.declaration import settings_of
from pcycle_lab.model.settings.groups import CHOICES
from pcycle_lab.traffic.patterns import PATTERNS

ROOT = Path(__file__).resolve().parents[2]
GROUP_FILES = [file for group in CHOICES for file in sorted(ROOT.glob(f"conf/{group}/*.yaml"))]


def test_the_main_config_states_every_plain_key_at_its_default():
    config = yaml.safe_load((ROOT / "conf/config.yaml").read_text())
    chosen = {
        k: v for item in config.pop("defaults") if isinstance(item, dict) for k, v in item.items()
    }
    stated = {f"model.{key}": value for key, value in config.pop("model").items()} | config
    stated |= {group: chosen[group] for group in CHOICES}
    del stated["hydra"]
    plain = {key for key in SETTINGS if "." not in key or key.startswith("model.")}
    assert stated == {key: SETTINGS[key].default for key in plain}


@pytest.mark.parametrize("file", GROUP_FILES, ids=lambda file: f"{file.parent.name}/{file.stem}")
def test_each_choice_states_its_keys_at_their_defaults(file):
    config = yaml.safe_load(file.read_text())
    extended = re.search(r"/schema/(\w+)", str(config.pop("defaults", "")))
    declared = settings_of(CHOICES[file.parent.name][extended[1]]) if extended else []
    config.pop("_target_", None)
    if "source" in config:  # Each stand-in has its own.
        config["source"] = "???"
    assert config == {setting.key: setting.default for setting in declared}


@pytest.mark.parametrize(("group", "table"), [("method", METHODS), ("traffic", PATTERNS)])
def test_python_has_the_same_keys_and_defaults(group, table):
    for name, make in table.items():
        config = yaml.safe_load((ROOT / f"conf/{group}/{name}.yaml").read_text())
        stated = {
            key: value for key, value in config.items() if key not in ("defaults", "_target_")
        }
        if "symmetric" in stated:
            stated["symmetric"] = False  # Null means false in the default model.
        assert {field.name: getattr(make(), field.name) for field in fields(make())} == stated


def test_the_manual_has_one_row_for_each_key_that_begins_with_its_help():
    page = (ROOT / "docs/reference/settings.md").read_text(encoding="utf-8").partition("## Keys")[2]
    rows = re.findall(r"^\| `([\w.]+)` \| (.+?) \| (.+) \|$", page, re.MULTILINE)
    assert sorted(key for key, _, _ in rows) == sorted([*SETTINGS, "proof_time_limit_s"])
    for key, default, meaning in rows:
        if setting := SETTINGS.get(key):
            assert meaning.startswith(setting.help), key
            if setting.default not in (None, "???"):
                assert yaml.safe_load(default.strip("`")) == setting.default, key
