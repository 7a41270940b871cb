"""Draw each question's reference answer, observed samples and test samples."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

from semunseen.generation.prompts import Prompts
from semunseen.generation.seeds import draws_for
from semunseen.plugins.cached import CachedBackend
from semunseen.records import Question, Record


@dataclass(frozen=True)
class Plan:
    """What to draw for a question. `observed` is the paper's m₂, and `test` its m₁."""

    prompts: Prompts
    observed: int
    test: int
    temperature: float
    reference_temperature: float
    seed: int


def draw_samples(backend: CachedBackend, questions: Sequence[Question], *, plan: Plan) -> list[Record]:
    roles = (
        ("reference", 1, plan.reference_temperature),
        ("observed", plan.observed, plan.temperature),
        ("test", plan.test, plan.temperature),
    )
    draws = []
    for question in questions:
        prompt = plan.prompts.fitted(backend, plan.prompts.answer, question)
        for role, count, temperature in roles:
            draws += draws_for(
                question, prompt, role=role, count=count, temperature=temperature, seed=plan.seed
            )
    samples = (replace(sample, text=sample.text.strip()) for sample in backend.generate_batch(draws))
    return [
        Record(
            question,
            answer=next(samples),
            samples=tuple(islice(samples, plan.observed)),
            test_samples=tuple(islice(samples, plan.test)),
        )
        for question in questions
    ]
