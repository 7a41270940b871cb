"""Everything random follows from the run's seed and the question, never from its neighbours."""

import hashlib
import json
from collections.abc import Sequence

import numpy as np

from semunseen.io.spool import View
from semunseen.records import Draw, Question

# Some servers take only signed 32-bit seeds, and add each choice's index to the seed.
_SEED_BITS = 30


def _hash(*parts: object) -> int:
    return int.from_bytes(hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).digest()[:8], "big")


def draws_for(
    question: Question, prompt: str, *, role: str, count: int, temperature: float, seed: int
) -> list[Draw]:
    # Only where there are any, so that other questions keep the seeds under which their samples are cached.
    more = [question.choices, list(map(dict, question.messages))]
    of_question = _hash(seed, question.text, question.context, *(more if any(more) else ()))
    return [
        Draw(prompt, temperature, _hash(of_question, role, index) % 2**_SEED_BITS, role, index)
        for index in range(count)
    ]


def choose_questions(questions: Sequence[Question], count: int, seed: int) -> Sequence[Question]:
    """A random choice, in the source's order. A larger `count` keeps the questions of a smaller one."""
    lots = np.fromiter((_hash(seed, question.text, question.id) for question in questions), np.uint64)
    return View(questions.__getitem__, np.sort(np.argsort(lots, kind="stable")[:count]))
