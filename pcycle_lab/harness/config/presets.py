"""What a user's own config adds to the typed keys: Hydra's presets, and its ``sweeper.params``."""

from collections.abc import Callable

from hydra.types import RunMode

from pcycle_lab.harness.config.configs import PRESET, Configs
from pcycle_lab.harness.config.overrides import Axes, parse_overrides


def with_presets(
    axes: Axes, configs: Configs, say: Callable[[str], None], *, sweep: bool
) -> tuple[list[Axes], bool]:
    """A sweep for each preset in ``axes``, and whether the command or a config asks to sweep."""
    parts = [axes | {PRESET: (name,)} for name in axes[PRESET]] if PRESET in axes else [axes]
    sweeps = []
    for part in parts:
        hydra = configs.compose(configs.preset(part)).hydra
        sweep = sweep or hydra.mode == RunMode.MULTIRUN
        words = [f"{key}={values}" for key, values in (hydra.sweeper.get("params") or {}).items()]
        if words and not sweep:
            say("The config's hydra.sweeper.params count only with -m.")
            words = []
        sweeps.append(parse_overrides(words, configs, sweep=True).axes | part)
    return sweeps, sweep
