"""The empirical-Bayes entropy: one prior for a whole run, and each question's posterior under it."""

import json
from collections import Counter
from collections.abc import Iterable
from copy import copy
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from semunseen.errors import InputError
from semunseen.estimation.prior import Posterior, Prior, Sizes
from semunseen.records import Evidence

FORMAT = 1
SHIPPED_PRIOR = Path(__file__).with_name("prior.json")
# In fitting a run, the prior that it starts from counts as this many questions.
STRENGTH = 10

# The lists of a stored prior, with the range in which the arithmetic is safe.
_RANGES = {"leading": (0, 0.999999), "concentration": (1e-4, 1e6), "weight": (1e-100, 1)}


class Pooled:
    """Posterior mean entropy over meanings, under a prior fitted to all the questions of the run.

    Until `with_state` gives it another, it scores by the shipped prior.
    """

    needs = ("clusters",)
    streams_rows = True

    def __init__(self) -> None:
        self._prior = _shipped()

    def fit(self, rows: Iterable[Evidence]) -> dict[str, object]:
        """The prior of these questions, in the stored form."""
        return to_state(self._prior.fitted(Counter(row.sizes for row in rows), strength=STRENGTH))

    def with_state(self, state: object) -> "Pooled":
        """The estimator that scores by a stored prior."""
        estimator = copy(self)
        estimator._prior = _from_state(state)
        return estimator

    def score(self, row: Evidence) -> float:
        return _posterior(self._prior, row.sizes).mean

    def details(self, row: Evidence) -> dict[str, float]:
        """The ends of the 95% credible interval, and the chance that the next sample has a new meaning."""
        _, low, high, new_meaning = _posterior(self._prior, row.sizes)
        return {"pooled_low": low, "pooled_high": high, "new_meaning": new_meaning}


def to_state(prior: Prior) -> dict[str, object]:
    """A prior as JSON. It lists its own components, so it means the same whatever is shipped later."""
    lists = {name: [float(f"{value:.6g}") for value in getattr(prior, name)] for name in _RANGES}
    return {"format": FORMAT, **lists}


def _from_state(state: object) -> Prior:
    if not isinstance(state, dict) or type(state.get("format")) is not int:
        raise _damaged("it is not an object with a format number")
    if state["format"] != FORMAT:
        raise InputError(
            f"The pooled prior has format {state['format']}, and this release reads format {FORMAT}. "
            "Upgrade semunseen, or fit the prior again."
        )
    for name, (low, high) in _RANGES.items():
        values = state.get(name)
        if not isinstance(values, list) or not values:
            raise _damaged(f"{name!r} is not a list of numbers")
        if not all(type(value) in (int, float) and low <= value <= high for value in values):
            raise _damaged(f"{name!r} must hold numbers from {low:g} to {high:g}")
    if len({len(state[name]) for name in _RANGES}) > 1:
        raise _damaged("its lists differ in length")
    return Prior(**{name: np.array(state[name], dtype=float) for name in _RANGES})


def _damaged(cause: str) -> InputError:
    return InputError(f"The pooled prior is damaged: {cause}. Restore the file, or fit the prior again.")


@cache
def _shipped() -> Prior:
    return _from_state(json.loads(SHIPPED_PRIOR.read_text(encoding="utf-8")))


@lru_cache(maxsize=1 << 16)
def _posterior(prior: Prior, sizes: Sizes) -> Posterior:
    return prior.posterior(sizes)
