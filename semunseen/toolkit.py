"""The parts that the settings name, and the running of a stage on one of them."""

import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from semunseen.config.schema import Settings
from semunseen.errors import InputError, RequestError
from semunseen.execution import Executor, In, Model, Out, Work
from semunseen.generation.prompts import Prompts
from semunseen.generation.sampling import Plan
from semunseen.io.cache import Cache, default_path
from semunseen.io.calibration_file import Calibration, load_calibration
from semunseen.pipeline.local import LocalExecutor
from semunseen.plugins.building import build, checked
from semunseen.plugins.cached import CachedBackend, CachedEmbedder, CachedGrader, CachedJudge, CachedModel
from semunseen.plugins.component import Part
from semunseen.progress import Progress, silent


class Toolkit:
    """Making one checks every part's settings, and loads no model.

    `given` holds objects that take the place of a group's settings. Without `with_model` there is no backend.
    """

    def __init__(
        self,
        settings: Settings,
        *,
        with_model: bool,
        progress: Progress = silent,
        given: Mapping[str, object] = {},
    ) -> None:
        self._progress = progress
        self._in_memory = Cache(None)
        self._cache = Cache(default_path()) if settings.cache else self._in_memory
        self._models: list[CachedModel] = []
        self._seconds: dict[str, float] = defaultdict(float)
        self._counts: dict[str, float] = defaultdict(int, judge_pairs=0, loading_seconds=0)

        def part(group: str) -> Part | None:
            if group in given:
                return checked(Part.of(group, given[group]))
            config = getattr(settings, group)
            optional = group in ("labeller", "grader") and config.get("_target_", "") is None
            return None if optional else build(group, config)

        def required(group: str) -> Part:
            found = part(group)
            assert found is not None
            return found

        self.calibration = _calibration_of(settings)
        self.estimators = {
            name: build(
                "estimator", config, key=f"estimator.{name}", offered={"inflation": settings.inflation}
            )
            for name, config in settings.estimator.items()
        }
        self.labeller = part("labeller")
        self.judge = self._cached(CachedJudge, required("judge"))
        self.embedder = self._cached(CachedEmbedder, required("embedder"))
        self.grader = (grader := part("grader")) and self._cached(CachedGrader, grader)
        self.backend = self._cached(CachedBackend, required("model")) if with_model else None
        self._executor: Executor = required("executor").instance

        askers = [*self.estimators.values(), *filter(None, [self.labeller])]
        self.needs = {need for asker in askers for need in getattr(asker.instance, "needs", ())}
        if "p_true" in self.needs and self.backend is None:
            raise InputError(
                "The estimator p-true asks the model that wrote the answers. Name that model too."
            )
        self.plan = _plan_of(settings, with_test_samples=bool(self.needs & {"test_samples", "test_cosines"}))

    def _cached(self, wrapper: type[Model], part: Part) -> Model:
        model = wrapper(part, self._cache if part.identifiable else self._in_memory)
        self._models.append(model)
        return model

    def spread(
        self, stage: str, work: Work[Model, In, Out], model: Model, items: Sequence[In], *, chunk_size: int
    ) -> list[Out | RequestError]:
        """Run `work` over the items, on the executor where the model is slow."""
        if not items:
            return []
        executor, progress = (LocalExecutor(), silent) if model.free else (self._executor, self._progress)
        # Threads share the work out better, and a failure costs less, one question at a time.
        chunk_size = 1 if model.concurrency > 1 else chunk_size
        model.begin()
        with self.timed(stage), progress(stage.capitalize(), len(items)) as advance:
            outcomes = executor.map(work, model, items, chunk_size=chunk_size, advance=advance)
        prefix = "" if model is self.backend else f"{model.part.group}_"
        for name, amount in model.spent().items():
            if name == "loading_seconds":
                amount = min(amount, self._seconds[stage])
                self._seconds[stage] -= amount
            shared = name == "loading_seconds" or name.startswith(prefix)
            self._counts[name if shared else prefix + name] += amount
        return outcomes

    @contextmanager
    def timed(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self._seconds[stage] += time.perf_counter() - start

    def cost(self) -> dict[str, Any]:
        seconds = {stage: round(spent, 3) for stage, spent in self._seconds.items()}
        return {**{name: round(count, 3) for name, count in self._counts.items()}, "seconds": seconds}

    def identities(self) -> dict[str, dict[str, Any]]:
        """Of the models that were asked something, and of the judge."""
        unasked_judge = {"judge": {"class": self.judge.part.name}}
        used = [model for model in self._models if model.free or model.known_identity is not None]
        return unasked_judge | {model.part.group: model.identity for model in used}

    def marks(self) -> list[object]:
        """What shapes the results without standing in the settings: plug-ins' code, and the calibration."""
        parts = [*(model.part for model in self._models), *self.estimators.values(), self.labeller]
        return [self.calibration, *(part.code for part in parts if part)]

    def adaptations(self) -> list[str]:
        for model in self._models:
            model.recall_changes()
        return sorted({change for model in self._models for change in model.changes()})

    def close(self) -> None:
        self._executor.close()
        self._cache.close()


def _calibration_of(settings: Settings) -> Calibration | None:
    if settings.calibration is None:
        return None
    calibration = load_calibration(Path(settings.calibration).expanduser())
    if calibration.score not in settings.estimators:
        raise InputError(
            f"{settings.calibration} calibrates {calibration.score!r}. Add that to the estimators."
        )
    if calibration.score == "np" and calibration.inflation != settings.inflation_of("np"):
        raise InputError(
            f"{settings.calibration} calibrates np at inflation={calibration.inflation:g}. Use that setting."
        )
    return calibration


def _plan_of(settings: Settings, *, with_test_samples: bool) -> Plan:
    if with_test_samples and not settings.samples.test:
        raise InputError(
            "samples.test cannot be 0, as the labeller needs them. Use labeller=none to draw none."
        )
    return Plan(
        Prompts(**settings.prompts.model_dump()),
        observed=settings.samples.observed,
        test=settings.samples.test if with_test_samples else 0,
        temperature=settings.temperature.samples,
        reference_temperature=settings.temperature.reference,
        seed=settings.seed,
    )
