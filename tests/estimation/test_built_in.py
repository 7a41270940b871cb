"""What holds for every shipped estimator."""

import math
from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semunseen.config.presets import ESTIMATORS
from semunseen.records import CONTRADICTION, ENTAILMENT, Need, Sample
from tests.support.docs import ROOT
from tests.support.estimator_rows import estimator, row_of

TEXTS = ["Lima", "It is Lima.", "Cusco", "It is not Cusco, it is Lima", "利马", "?", "-5"]


def full_row(chosen, seed):
    """Evidence with every field, of the texts at these indices."""
    rng, pairs = np.random.default_rng(seed), np.ix_(chosen, chosen)
    samples = [Sample(text, tuple(-rng.exponential(size=3))) for text in TEXTS]
    verdicts = rng.dirichlet([0.3] * 3, (len(TEXTS), len(TEXTS)))
    verdicts[np.diag_indices(len(TEXTS))] = ENTAILMENT
    vectors = rng.normal(size=(len(TEXTS), 4))
    return row_of(
        [samples[index] for index in chosen],
        answer="Lima",
        verdicts=verdicts[pairs],
        cosines=np.corrcoef(vectors)[pairs],
        p_true=0.5,
    )


def plain_row(texts, probability):
    same = np.equal.outer(texts, texts)
    return row_of(
        [Sample(text, (math.log(probability),)) for text in texts],
        verdicts=np.where(same[..., None], ENTAILMENT, CONTRADICTION),
        cosines=same.astype(float),
        p_true=probability,
    )


@pytest.mark.parametrize("name", ESTIMATORS)
@settings(max_examples=20)
@given(st.lists(st.integers(0, len(TEXTS) - 1), min_size=2, max_size=10), st.integers(0, 1000))
def test_the_score_is_finite_and_the_same_in_any_order(name, chosen, seed):
    score = estimator(name).score(full_row(chosen, seed))
    assert type(score) is float
    assert math.isfinite(score)
    assert repr(score) != "-0.0"
    assert estimator(name).score(full_row(np.random.default_rng(seed).permutation(chosen), seed)) == score


@pytest.mark.parametrize("name", ESTIMATORS)
def test_higher_is_less_trustworthy(name):
    sure, unsure = (
        plain_row(["Lima"] * 6, 0.9),
        plain_row(["Lima", "Lima", "Cusco", "Ica", "Puno", "Ica"], 0.2),
    )
    assert estimator(name).score(sure) < estimator(name).score(unsure)


@pytest.mark.parametrize("name", sorted(set(ESTIMATORS) - {"lexical", "embedding"}))
def test_one_sample_is_enough(name):
    assert math.isfinite(estimator(name).score(full_row([0], seed=0)))


@pytest.mark.parametrize("name", ESTIMATORS)
def test_needs_are_exactly_what_the_score_reads(name):
    scorer, row = estimator(name), full_row([0, 1, 1, 2], seed=0)
    without = {field: replace(row, **{field: None}) for field in ("verdicts", "cosines", "p_true")}
    without["logprobs"] = replace(row, samples=tuple(Sample(sample.text) for sample in row.samples))
    assert set(scorer.needs) <= set(get_args(Need))
    for need, lacking in without.items():
        assert scorer.score(lacking) == (None if need in scorer.needs else scorer.score(row))


def test_the_docs_describe_every_score():
    page = (ROOT / "docs/scores.md").read_text(encoding="utf-8")
    assert [name for name in ESTIMATORS if f"| `{name}` |" not in page] == []
