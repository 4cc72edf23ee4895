"""All settings in one list."""

from __future__ import annotations

from pcycle_lab.model.options import CommandOptions, Model, Options
from pcycle_lab.model.settings.declaration import Setting, settings_of
from pcycle_lab.model.settings.groups import CHOICES, Groups


def _gather() -> dict[str, Setting]:
    found = []
    for group in settings_of(Groups):
        found.append(group)
        for choice in CHOICES[group.key].values():
            found += settings_of(choice, f"{group.key}.")
    found += [*settings_of(Options), *settings_of(Model, "model."), *settings_of(CommandOptions)]
    return {setting.key: setting for setting in found}


SETTINGS = _gather()
"""Each setting by its key. A group is followed by the keys of its choices."""
