"""Compose the presets with Hydra, apply the overrides, and validate the result."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from semunseen.config.composing import compose_presets
from semunseen.config.presets import COMPONENT_GROUPS, ESTIMATORS, GROUPS, installed, preset_files
from semunseen.config.schema import Settings, validated
from semunseen.errors import InputError, unknown
from semunseen.io.calibration_file import Extraction, load_calibration

_IMPLIED_EXTRACTORS = {"extract.field": "json", "extract.pattern": "pattern"}


def load_settings(overrides: Mapping[str, Any], config_dir: Path | None = None) -> Settings:
    values = _resolved(overrides, config_dir)
    chosen = values["choices"]["extract"] != "auto" or any(
        key.split(".")[0] == "extract" for key in overrides
    )
    if isinstance(values["calibration"], str) and not chosen:
        extraction = _extraction_of(values["calibration"], config_dir)
        values = _resolved({**overrides, "extract": extraction.preset}, config_dir, extraction.arguments)
    del values["sweep"]
    settings: Settings = validated(Settings, values)
    known = {name: _estimator_settings(name, settings.estimator, config_dir) for name in settings.estimators}
    for name in settings.estimator.keys() - known.keys():
        raise InputError(f"estimator.{name} is set, but {name!r} is not in estimators=[{','.join(known)}].")
    return settings.model_copy(update={"estimators": list(known), "estimator": known})


def default_sweep(experiment: object, config_dir: Path | None) -> dict[str, list[Any]]:
    """The values that an experiment sweeps over under -m."""
    sweep = _resolved({"experiment": experiment}, config_dir)["sweep"]
    return dict(validated(dict[str, list[Any]], sweep, "sweep"))


def _extraction_of(calibration: str, config_dir: Path | None) -> Extraction:
    """A file may choose among the extractors that are here, but never names code to import."""
    extraction = load_calibration(calibration).extract
    here = {*preset_files("extract", config_dir), *installed("extract")} - {"custom"}
    if extraction.preset not in here:
        raise InputError(
            f"{calibration} was made with an extractor of your own. Name it here too: {extraction}"
        )
    arguments = {key: value for key, value in extraction.arguments.items() if key != "_target_"}
    return Extraction(preset=extraction.preset, arguments=arguments)


def _resolved(
    overrides: Mapping[str, Any], config_dir: Path | None, extract: Mapping[str, Any] = {}
) -> dict[str, Any]:
    """`extract` holds keys of that group which are taken as they are, with no interpolation."""
    from omegaconf import OmegaConf
    from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException
    from yaml import YAMLError

    chosen, values, plugged_in = _sort_overrides(overrides, config_dir)
    try:
        config, choices = compose_presets(chosen, config_dir, values)
        OmegaConf.set_struct(config, False)
        for key, value in values.items():
            OmegaConf.update(config, key, value, force_add=True)
        config.extract.update(dict.fromkeys(extract))
        resolved: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
        resolved["extract"].update(extract)
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} must be given, as in {error.full_key}=...") from error
    except (OmegaConfBaseException, YAMLError, ValueError) as error:
        raise InputError(f"Cannot read the settings: {' '.join(str(error).split())}") from error
    return {**resolved, "choices": choices | plugged_in}


def _sort_overrides(
    overrides: Mapping[str, Any], config_dir: Path | None
) -> tuple[dict[str, str], dict[str, Any], dict[str, str]]:
    """Into the presets chosen, the values set, and the entry points chosen."""
    chosen, values, plugged_in = {}, {}, {}
    presets = {group: preset_files(group, config_dir) for group in GROUPS}
    for key, value in overrides.items():
        group = key.removesuffix("._target_")
        if key not in GROUPS:
            values[key] = value
            # A class of one's own does not want the default preset's arguments.
            if group in COMPONENT_GROUPS and group not in overrides:
                chosen[group] = "custom"
            elif key in _IMPLIED_EXTRACTORS and not {"extract", "extract._target_"} & overrides.keys():
                chosen["extract"] = _IMPLIED_EXTRACTORS[key]
            continue
        name = "none" if value is None else str(value)
        if name in (files := presets[key]):
            chosen[key] = name
        elif name in (targets := installed(key)) and key in COMPONENT_GROUPS:
            chosen[key], plugged_in[key] = "custom", name
            values = {f"{key}._target_": targets[name], **values}
        elif "," in name:
            raise InputError(f"{key}={name} names several. Add -m to sweep over them.")
        elif not (key == "experiment" and value is None):
            raise unknown(key, name, [*files, *targets])
    return chosen, values, plugged_in


def _estimator_settings(
    name: str, given: Mapping[str, dict[str, Any]], config_dir: Path | None
) -> dict[str, Any]:
    from omegaconf import OmegaConf

    arguments = given.get(name, {})
    if "_target_" in arguments:
        return arguments
    if name in ESTIMATORS:
        return {"_target_": ESTIMATORS[name], **arguments}
    if name in (files := preset_files("estimator", config_dir)):
        preset = OmegaConf.to_container(OmegaConf.load(files[name]), resolve=True)
        return {**validated(dict[str, Any], preset, str(files[name])), **arguments}
    if name in (targets := installed("estimator")):
        return {"_target_": targets[name], **arguments}
    if "." in name:
        return {"_target_": name, **arguments}
    raise unknown("estimator", name, [*ESTIMATORS, *files, *targets])
