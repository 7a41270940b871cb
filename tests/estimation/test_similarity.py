import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.estimator_rows import estimator, row_of


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["police killed the gunman", "police kill the gunman"], 1 - 3 / 4),
        (["police killed the gunman", "the gunman kill police"], 1 - 2 / 4),
        (["Lima", "lima.", "It is Lima"], 1 - (1 + 1 / 2 + 1 / 2) / 3),
        (["北京", "南京"], 1 / 2),
        (["?", "?"], 0),
        (["👍", "👎"], 1),
    ],
)
def test_lexical(texts, expected):
    assert estimator("lexical").score(row_of(texts)) == pytest.approx(expected)


def test_snne():
    expected = -(2 * math.log(2 * math.e + math.exp(0.5)) + math.log(math.e + 2 * math.exp(0.5))) / 3
    assert estimator("snne").score(row_of(["Lima", "Lima", "It is Lima"])) == pytest.approx(expected)


def test_embedding():
    cosines = np.array([[1, 0.9, 0.5], [0.9, 1.0, 0.4], [0.5, 0.4, 1]])
    assert estimator("embedding").score(row_of("abc", cosines=cosines)) == pytest.approx(0.4)
    assert estimator("embedding").score(row_of("aa", cosines=np.full((2, 2), 1 + 1e-7))) == 0


@pytest.mark.parametrize("name", ["lexical", "embedding"])
def test_one_sample_is_not_agreement(name):
    assert estimator(name).score(row_of(["Lima"], cosines=np.ones((1, 1)))) is None


@given(*[st.lists(st.sampled_from(["a", "97", "ab", "é"]), min_size=1, max_size=8)] * 2)
def test_lexical_agrees_with_trying_every_subsequence(first, second):
    def subsequences(text):
        return {chosen for length in range(len(text) + 1) for chosen in combinations(text, length)}

    longest = max(map(len, subsequences(first) & subsequences(second)))
    score = estimator("lexical").score(row_of([" ".join(first), " ".join(second)]))
    assert score == pytest.approx(1 - 2 * longest / (len(first) + len(second)))
