"""The file that `semunseen calibrate` writes, and that `score`, `ask` and `Detector` read."""

import json
from collections.abc import Collection, Mapping
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from semunseen.errors import InputError
from semunseen.io.atomic import write_whole

FORMAT = 1
_FEWEST_TO_SEE_DRIFT, _DRIFT_SIGMAS = 30, 3.5
# The same judge gives the same verdicts, up to rounding, whatever these are.
_PRECISION_KEYS = ("precision", "dtype", "device")

Share = Annotated[float, Field(ge=0, le=1)]


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Threshold(_Stored):
    """Scores strictly under `below` are accepted; every score is, where it is None."""

    below: float | None
    accepted: int
    hallucinated: int
    bound: Share


class Extraction(_Stored):
    """A preset of `extract` and its keys. Only a plug-in's keys include `_target_`."""

    preset: str = "none"
    arguments: dict[str, Any] = {}

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Extraction":
        """From the settings that a run records. Those from before there was extraction have none."""
        arguments = dict(settings.get("extract", {}))
        if arguments.get("_target_", "").startswith("semunseen."):
            del arguments["_target_"]
        return cls(preset=settings.get("choices", {}).get("extract", "none"), arguments=arguments)

    def __str__(self) -> str:
        keys = (f"extract.{key}={value}" for key, value in self.arguments.items() if value is not None)
        return " ".join((f"extract={self.preset}", *keys))


class Calibration(_Stored):
    """A score's probabilities and threshold, with the conditions under which they were measured."""

    format: Literal[1] = 1
    score: str
    label: str
    max_share: Share
    confidence: Share
    labelled: int
    hallucinated: int
    threshold: Threshold | None
    curve: Annotated[list[tuple[float, Share]], Field(min_length=1)]
    judge: dict[str, Any]
    samples: Annotated[list[int], Field(min_length=1)]
    inflation: Annotated[float, Field(ge=1)]
    fitted: dict[str, Any]
    # A run's signature holds the repr of its calibration, which must stay what it was without this field.
    extract: Annotated[Extraction, Field(repr=False)] = Extraction()

    @field_validator("curve")
    @classmethod
    def _rises(cls, curve: list[tuple[float, float]]) -> list[tuple[float, float]]:
        if any(left[0] >= right[0] for left, right in pairwise(curve)):
            raise ValueError("the scores must rise")
        return curve

    def details(self, score_value: float | None) -> dict[str, float | bool]:
        """The chance of a hallucination, and the verdict. An answer with no score is never accepted."""
        if score_value is None:
            return {"accepted": False}
        scores, probabilities = zip(*self.curve, strict=True)
        limit = self.threshold
        return {
            "probability": float(np.interp(score_value, scores, probabilities)),
            "accepted": limit is not None and (limit.below is None or bool(score_value < limit.below)),
        }

    def mismatches(
        self, judge_identity: Mapping[str, Any], sample_counts: Collection[int], extraction: Extraction
    ) -> list[str]:
        """A warning for each way in which this use differs from the run that was calibrated."""
        warnings = []
        # Through JSON, as the stored identity went, so that a tuple equals a list.
        judge = json.loads(json.dumps(dict(judge_identity)))
        keys = [key for key in {**self.judge, **judge} if key not in _PRECISION_KEYS]
        if differing := [key for key in keys if self.judge.get(key) != judge.get(key)]:
            key = differing[0]
            warnings.append(
                f"The calibration was made with another judge ({key} was {self.judge.get(key)!r:.80}, and is "
                f"now {judge.get(key)!r:.80}), so its probabilities and guarantee may not hold."
            )
        if str(extraction) != str(self.extract):
            warnings.append(
                f"The calibration was made with another extractor ({self.extract}, not {extraction}), so its "
                "probabilities and guarantee may not hold."
            )
        if others := set(sample_counts) - set(self.samples):
            warnings.append(
                f"The calibration was made with {_span(self.samples)} samples a question, not "
                f"{_span(others)}, so its probabilities and guarantee may not hold."
            )
        return warnings

    def drift(self, accepted: int, scored: int) -> list[str]:
        """A warning if the share accepted is further from the calibration's than chance explains."""
        if self.threshold is None or scored < _FEWEST_TO_SEE_DRIFT:
            return []
        then, now = self.threshold.accepted / self.labelled, accepted / scored
        both = (self.threshold.accepted + accepted) / (self.labelled + scored)
        variance = both * (1 - both) * (1 / self.labelled + 1 / scored)
        if (now - then) ** 2 <= _DRIFT_SIGMAS**2 * variance:
            return []
        return [
            f"{now:.0%} of these answers are accepted, against {then:.0%} of those calibrated on. If they "
            "come from another model or topic, the guarantee does not hold: calibrate on answers like these."
        ]


def _span(counts: Collection[int]) -> str:
    return " or ".join(map(str, sorted(counts))) if len(counts) < 4 else f"{min(counts)} to {max(counts)}"


def load_calibration(path: str | PathLike[str]) -> Calibration:
    fix = "Make one with: semunseen calibrate RUN --out calibration.json"
    try:
        stored = json.loads(Path(path).expanduser().read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read the calibration {path}: {error.strerror}. {fix}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a calibration file: {error}. {fix}") from error
    if not isinstance(stored, dict) or not isinstance(stored.get("format"), int):
        raise InputError(f"{path} is not a calibration file: it has no format number. {fix}")
    if stored["format"] > FORMAT:
        raise InputError(
            f"{path} has format {stored['format']}, and this semunseen reads up to {FORMAT}: upgrade it."
        )
    try:
        return Calibration.model_validate(stored)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        raise InputError(f"{path} is not a calibration file: {place}: {fault['msg']}. {fix}") from error


def save_calibration(calibration: Calibration, path: Path) -> None:
    """Write the file. It may replace an earlier calibration, and nothing else."""
    if path.is_dir() or (path.exists() and path.stat().st_size):
        try:
            load_calibration(path)
        except InputError as error:
            raise InputError(
                f"{path} exists and is not a calibration. Name another file with --out."
            ) from error
    write_whole(path, json.dumps(calibration.model_dump(), indent=2, allow_nan=False) + "\n")
