"""One config from `config.yaml` and the chosen presets."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from semunseen.config.presets import GROUPS, preset_files
from semunseen.io.resources import bundled

_hydra_in_use = threading.Lock()
# These hold 512 and 1,024 tokens in all, so no suggestion takes them further.
_MOST_TOKENS = {"flan-t5": 256, "gpt2": 256}


class _Suggestion(NamedTuple):
    prompts: str | None = None
    max_new_tokens: int = 0


def compose_presets(
    chosen: Mapping[str, str], config_dir: Path | None, values: Mapping[str, Any]
) -> tuple[Any, dict[str, str]]:
    """The config, and the preset of each group. `values` are the overrides that the caller will apply.

    A preset of dataset or prompts `suggests` prompts and a token limit, which yield to what a user sets.
    """
    config, choices = _compose(chosen, config_dir)
    stated = {*chosen, *_keys_of_experiment(choices.get("experiment"), config_dir)}
    suggested = _take_suggestion(config.dataset)
    # A model that stops at the end of a line would never get from its reasoning to its answer.
    stop = values.get("model.stop", config.model.get("stop"))
    if suggested.prompts == "reasoning" and isinstance(stop, Sequence) and "\n" in stop:
        suggested = _Suggestion()
    if suggested.prompts and "prompts" not in stated:
        config, choices = _compose({**chosen, "prompts": suggested.prompts}, config_dir)
        _take_suggestion(config.dataset)
    limit = max(suggested.max_new_tokens, _take_suggestion(config.prompts).max_new_tokens)
    own = config.model.get("max_new_tokens")
    if limit and isinstance(own, int) and "model.max_new_tokens" not in stated:
        config.model.max_new_tokens = max(own, min(limit, _MOST_TOKENS.get(choices["model"], limit)))
    return config, choices


def _take_suggestion(preset: Any) -> _Suggestion:
    from omegaconf import open_dict

    with open_dict(preset):
        given = preset.pop("suggests", {})
    with suppress(TypeError):
        suggestion = _Suggestion(**given)
        if isinstance(suggestion.max_new_tokens, int):
            return suggestion
    raise ValueError(
        f"suggests cannot be {given}. Write it like {{prompts: reasoning, max_new_tokens: 512}}."
    )


def _keys_of_experiment(name: str | None, config_dir: Path | None) -> Iterator[str]:
    """Which of the suggested settings an experiment's own file decides."""
    import yaml

    if not (file := preset_files("experiment", config_dir).get(name or "")):
        return
    stated = yaml.safe_load(file.read_text(encoding="utf-8")) or {}
    if "max_new_tokens" in (stated.get("model") or ()):
        yield "model.max_new_tokens"
    for default in stated.get("defaults", ()):
        if isinstance(default, dict):
            yield from (group.rpartition("/")[2] for group in default)
        else:  # another experiment that it builds on
            yield from _keys_of_experiment(str(default), config_dir)


def _compose(chosen: Mapping[str, str], config_dir: Path | None) -> tuple[Any, dict[str, str]]:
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
