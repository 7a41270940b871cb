"""One config from `config.yaml` and the chosen presets."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from semunseen.config.presets import GROUPS
from semunseen.io.resources import bundled

_hydra_in_use = threading.Lock()


def compose_presets(chosen: Mapping[str, str], config_dir: Path | None) -> tuple[Any, dict[str, str]]:
    """The config, and the preset of each group."""
    from hydra import compose, initialize_config_dir
    from hydra.errors import HydraException
    from omegaconf import open_dict

    arguments = [f"{group}='{name}'" for group, name in chosen.items()]
    if config_dir:
        arguments.append(f"hydra.searchpath=['file://{config_dir.resolve()}']")
    with _hydra_to_ourselves(), initialize_config_dir(str(bundled("configs")), version_base="1.3"):
        try:
            config = compose("config", arguments, return_hydra_config=True)
        except HydraException as error:
            raise ValueError(error) from error
    with open_dict(config):
        choices = config.pop("hydra").runtime.choices
    return config, {group: choices[group] for group in GROUPS if choices.get(group)}


@contextmanager
def _hydra_to_ourselves() -> Iterator[None]:
    """Hydra keeps one global state, which the user's own Hydra application may be holding."""
    from hydra.core.global_hydra import GlobalHydra

    with _hydra_in_use:
        theirs = GlobalHydra.instance().hydra
        GlobalHydra.instance().clear()
        try:
            yield
        finally:
            GlobalHydra.instance().hydra = theirs
