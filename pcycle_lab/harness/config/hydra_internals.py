"""The only file that reaches past Hydra's public interface, so the only one to check on an upgrade.

Hydra's public entry points keep global state, write folders of their own and compose a config for
every run. The functions here give the parts underneath.
"""

import copy
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from hydra._internal.callbacks import Callbacks
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.config_repository import ConfigRepository
from hydra._internal.utils import _locate, create_config_search_path
from hydra.core.config_loader import ConfigLoader
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.plugins import Plugins
from hydra.core.utils import JobStatus
from hydra.types import HydraContext
from omegaconf import DictConfig


def locate(target: str) -> Any:
    """Import and return what a dotted ``_target_`` names. An ``ImportError`` holds the cause."""
    return _locate(target)


def config_loader(main: Path, before: Mapping[str, Path]) -> ConfigLoader:
    """A loader that searches the named folders of ``before``, the last one first, then ``main``."""
    search_path = create_config_search_path(str(main))
    for name, folder in before.items():
        search_path.prepend(name, f"file://{folder}")
    loader = ConfigLoaderImpl(search_path)
    loader.repository = _Repository(search_path)
    return loader


class _Repository(ConfigRepository):
    def __deepcopy__(self, _memo: object) -> ConfigRepository:
        """Hydra copies it for each request, only so as to give the copy another list of sources.

        A deep copy would take every schema along, which is a third of the time of composing.
        """
        return copy.copy(self)


def keys_in_file(loader: ConfigLoader, name: str) -> list[str]:
    """The top-level keys of one config file, without those of its defaults."""
    assert isinstance(loader, ConfigLoaderImpl)
    loaded = loader.repository.load_config(name)
    return [str(key) for key in loaded.config] if loaded else []


def override_parser(loader: ConfigLoader, **replaced: Callable[..., Any]) -> OverridesParser:
    """Hydra's parser of ``KEY=VALUE``, with some functions of its grammar replaced."""
    parser = OverridesParser.create(loader)
    parser.functions.functions.update(replaced)
    return parser


def launch_jobs(
    loader: ConfigLoader, config: DictConfig, task: Callable[[DictConfig], None], jobs: int
) -> None:
    """Call ``task`` in each of ``jobs`` jobs, with its number as the config's key ``job``.

    This returns once all jobs have ended, or raises what the first failed one raised.
    """
    HydraConfig.instance().set_config(config)
    context = HydraContext(loader, Callbacks(config))
    launcher = Plugins.instance().instantiate_launcher(context, task, config)
    for ended in launcher.launch([[f"+job={number}"] for number in range(jobs)], 0):
        if ended.status == JobStatus.FAILED:
            raise ended._return_value  # The public property prints a line of its own first.
