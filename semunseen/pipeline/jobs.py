"""A whole job, from settings to a run: evaluate a model on a dataset, or score saved outputs."""

import hashlib
import json
import logging
import re
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from semunseen.config.schema import Settings, validated
from semunseen.credentials import redacted, without_credentials
from semunseen.errors import InputError
from semunseen.evaluation.metrics import evaluate
from semunseen.generation.seeds import choose_questions
from semunseen.io import run_folder
from semunseen.io.saved.reading import Columns, read_saved
from semunseen.pipeline import steps as pipeline
from semunseen.pipeline.cautions import collected_warnings, warn_about
from semunseen.plugins import contracts
from semunseen.plugins.building import build
from semunseen.plugins.component import OPERATIONAL, Part
from semunseen.progress import Progress
from semunseen.records import OK, Question, Record, RunData
from semunseen.toolkit import Toolkit

log = logging.getLogger(__name__)

_PACKAGES = (
    "semunseen",
    "numpy",
    "scipy",
    "torch",
    "transformers",
    "sentence-transformers",
    "openai",
)
_HOW_NOT_WHAT = OPERATIONAL | {"api_key_env", "max_n", "memory_gb", "token_budget"}
_ONLY_FOR_DRAWING = {"dataset", "questions", "samples", "temperature"}


def check_parts(settings: Settings) -> None:
    """Refuse a part's misspelt key or impossible value, without reading a file or loading a model."""
    Toolkit(settings, with_model=True).close()
    _dataset_of(settings)


def evaluate_model(settings: Settings, progress: Progress) -> tuple[RunData, Path]:
    """The run, and the folder that it was saved in."""
    kit = Toolkit(settings, with_model=True, progress=progress)
    with closing(kit), collected_warnings() as warnings:
        questions = _questions(settings)
        names = names_of(settings)
        assert kit.backend is not None
        signature = _signature(settings, [kit.backend.identity, *kit.marks(), *questions])
        folder = _folder(settings) or Path("runs", slug(*names.values(), signature[:8]))
        run_folder.check_writable(folder, signature)
        rows = pipeline.generate(kit, questions)
        header = {"command": "run", "names": names, "signature": signature, "settings": _recorded(settings)}
        run = _run_of(kit, settings, rows, header, warnings)
    _save(folder, run)
    return run, folder


def score_files(
    paths: Sequence[Path], columns: Columns, settings: Settings, progress: Progress, *, with_model: bool
) -> RunData:
    """The run, which is also saved where the settings name a folder."""
    kit = Toolkit(settings, with_model=with_model, progress=progress)
    with closing(kit), collected_warnings() as warnings:
        rows = read_saved(paths, columns)
        if all(len(row.samples) < 2 and row.status == OK for row in rows):
            raise InputError(
                f"{', '.join(map(str, paths))}: one sample a question is not enough to score. The scores "
                "measure how several answers to one question differ: draw about ten at temperature 1."
            )
        recorded = _recorded(settings, _ONLY_FOR_DRAWING | (set() if with_model else {"model", "prompts"}))
        header = {"command": "score", "names": {"dataset": ", ".join(path.name for path in paths)}}
        folder = _folder(settings)
        signature = _signature(settings, [*kit.marks(), *rows]) if folder else None
        if folder and signature:
            run_folder.check_writable(folder, signature)
        run = _run_of(kit, settings, rows, {**header, "signature": signature, "settings": recorded}, warnings)
    if folder:
        _save(folder, run)
    return run


def slug(*words: object) -> str:
    """A folder name that is safe on any system."""
    return "-".join(re.sub(r"[^\w.-]+", "_", str(word)).strip("._")[-48:] for word in words)


def names_of(settings: Settings) -> dict[str, str]:
    """What tables call the model and the dataset. A preset's name would not tell `model.name`s apart."""

    def preset_or_class(group: str) -> str:
        preset = settings.choices[group]
        return str(getattr(settings, group)["_target_"]).rpartition(".")[2] if preset == "custom" else preset

    model = settings.model.get("name")
    file = settings.dataset.get("path") if settings.choices["dataset"] in ("file", "demo") else None
    return {
        "model": Path(str(model)).name if model else preset_or_class("model"),
        "dataset": Path(str(file)).name if file else preset_or_class("dataset"),
    }


def _dataset_of(settings: Settings) -> tuple[Part, bool]:
    """The dataset's part, and whether its passages are shown."""
    config = dict(settings.dataset)
    show_context = validated(bool, config.pop("context", True), "dataset.context")
    return build("dataset", config), show_context


def _questions(settings: Settings) -> list[Question]:
    dataset, show_context = _dataset_of(settings)
    everything = contracts.questions(dataset, dataset.call("load", InputError))
    chosen = choose_questions(everything, settings.questions, settings.seed)
    if len(chosen) < len(everything):
        log.info("Using %d of the %d questions; `questions` sets how many.", len(chosen), len(everything))
    return chosen if show_context else [replace(question, context=None) for question in chosen]


def _run_of(
    kit: Toolkit, settings: Settings, rows: Sequence[Record], header: dict[str, Any], warnings: list[str]
) -> RunData:
    scored = pipeline.score(kit, rows)
    warn_about(rows, scored.results)
    with kit.timed("evaluation"):
        metrics = evaluate(scored.results, seed=settings.seed)
    manifest = {
        "format": run_folder.FORMAT,
        **header,
        "scored": sum(result.status == OK for result in scored.results),
        "models": redacted(kit.identities()),
        "adaptations": kit.adaptations(),
        "fitted": scored.fitted,
        "versions": _versions(),
    }
    metrics |= {"labelling": scored.labelling, "cost": kit.cost(), "warnings": warnings}
    return RunData(manifest, scored.results, metrics)


def _save(folder: Path, run: RunData) -> None:
    from semunseen.report.files import report_files

    run_folder.save_run(folder, run, report_files(run))


def _folder(settings: Settings) -> Path | None:
    return Path(settings.out).expanduser() if settings.out else None


def _recorded(settings: Settings, unused: set[str] | None = None) -> dict[str, Any]:
    recorded: dict[str, Any] = redacted(settings.model_dump(exclude=unused))
    recorded["choices"] = {group: name for group, name in settings.choices.items() if group in recorded}
    return recorded


def _signature(settings: Settings, inputs: Iterable[object]) -> str:
    """Equal for two runs only if nothing that shapes their results differs."""
    shaping = settings.model_dump(exclude={"out", "cache", "executor", "choices"})
    for group in ("model", "judge", "embedder", "grader"):
        shaping[group] = {key: value for key, value in shaping[group].items() if key not in _HOW_NOT_WHAT}
    digest = hashlib.sha256(json.dumps(without_credentials(shaping), sort_keys=True, default=str).encode())
    for each in inputs:
        digest.update(ascii(each).encode())
    return digest.hexdigest()


def _versions() -> dict[str, str]:
    found = {}
    for package in _PACKAGES:
        try:
            found[package] = version(package)
        except PackageNotFoundError:
            continue
    return found
