"""The cosines that labellers and estimators ask for."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from semunseen.plugins.cached import CachedEmbedder
from semunseen.records import Evidence


def cosines_among_samples(embedder: CachedEmbedder, rows: Sequence[Evidence]) -> list[NDArray[np.float64]]:
    groups = _embed_groups(embedder, [[sample.text for sample in row.samples] for row in rows])
    return [vectors @ vectors.T for vectors in groups]


def cosines_to_test_samples(
    embedder: CachedEmbedder, rows: Sequence[Evidence]
) -> list[NDArray[np.float64] | None]:
    """None for a row that has no judged answer or no usable test sample."""
    texts = [
        [row.answer, *(sample.text for sample in row.test_samples)] if row.answer and row.test_samples else []
        for row in rows
    ]
    return [vectors[1:] @ vectors[0] if len(vectors) else None for vectors in _embed_groups(embedder, texts)]


def _embed_groups(embedder: CachedEmbedder, groups: Sequence[Sequence[str]]) -> list[NDArray[np.float64]]:
    distinct = sorted({text for group in groups for text in group}, key=lambda text: (len(text), text))
    vector_of = dict(zip(distinct, embedder.embed(distinct), strict=True))
    return [np.array([vector_of[text] for text in group], dtype=np.float64) for group in groups]
