"""P(True) of Kadavath et al. (2022): ask the model whether the judged answer is true."""

import math
from collections.abc import Sequence

from semunseen.generation.sampling import Plan
from semunseen.generation.seeds import draws_for
from semunseen.plugins.cached import CachedBackend
from semunseen.records import Evidence
from semunseen.text import after_thinking, words

_VOTES = 10
_SAMPLES_SHOWN = 10


def probabilities_of_true(
    backend: CachedBackend, rows: Sequence[Evidence], *, plan: Plan
) -> list[float | None]:
    return [_probability_of_true(backend, row, plan) if row.answer else None for row in rows]


def _probability_of_true(backend: CachedBackend, row: Evidence, plan: Plan) -> float | None:
    shown = "\n".join(sample.text for sample in row.samples[:_SAMPLES_SHOWN])
    prompt = plan.prompts.fitted(backend, plan.prompts.p_true, row.question, samples=shown, answer=row.answer)
    logprobs = backend.option_logprobs(prompt, ("True", "False"))
    if logprobs is not None:
        true, false = logprobs
        return (1 + math.tanh((true - false) / 2)) / 2
    backend.meter.note(
        f"The model gives no probability of 'True', so p-true counts {_VOTES} sampled replies."
    )
    draws = draws_for(row.question, prompt, role="p_true", count=_VOTES, temperature=1.0, seed=plan.seed)
    replies = [after_thinking(reply.text) for reply in backend.generate_batch(draws) if reply.usable]
    votes = [word for reply in replies for word in words(reply)[:1] if word in ("true", "false")]
    return votes.count("true") / len(votes) if votes else None
