"""The paper's label: is the judged answer close, by embedding, to what the model says at temperature 1?"""

import logging
import re
from array import array
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from annotated_types import Interval

from semunseen.errors import InputError
from semunseen.records import Evidence

log = logging.getLogger(__name__)

Cosine = Annotated[float, Interval(ge=-1, le=1)]


class ConsistencyLabeller:
    """A hallucination where the mean cosine between the answer and its test samples is at most γ.

    γ is the `quantile` of all the run's cosines, clamped between the two thresholds.
    """

    kind = "consistency"
    needs = ("test_cosines",)
    streams_rows = True

    def __init__(
        self,
        *,
        quantile: Annotated[float, Interval(ge=0, le=1)] = 0.35,
        lowest_threshold: Cosine = 0.75,
        highest_threshold: Cosine = 0.95,
    ) -> None:
        if lowest_threshold > highest_threshold:
            raise InputError("labeller.lowest_threshold must not be above labeller.highest_threshold.")
        self._quantile = quantile
        self._bounds = (lowest_threshold, highest_threshold)

    def label(self, rows: Sequence[Evidence]) -> list[bool | None]:
        if 2 * sum(_is_numeric(row.answer) for row in rows) > len(rows):
            log.warning(
                "Most answers are numbers, which embeddings hardly tell apart, so the consistency label "
                "misses disagreements. Prefer the correctness label."
            )
        threshold = self.summary(rows).get("threshold")
        return [
            None
            if threshold is None or row.test_cosines is None
            else bool(row.test_cosines.mean() <= threshold)
            for row in rows
        ]

    def summary(self, rows: Sequence[Evidence]) -> dict[str, float | bool]:
        """γ, and whether it was clamped."""
        cosines = array("d", (c for row in rows if row.test_cosines is not None for c in row.test_cosines))
        if not cosines:
            return {}
        unclamped = float(np.quantile(np.frombuffer(cosines), self._quantile, overwrite_input=True))
        threshold = float(np.clip(unclamped, *self._bounds))
        return {"threshold": threshold, "unclamped": unclamped, "clamped": threshold != unclamped}


def _is_numeric(answer: str) -> bool:
    """A number with at most two words beside it, such as its unit."""
    return bool(re.search(r"\d", answer)) and len(re.findall(r"[^\W\d_]+", answer)) <= 2
