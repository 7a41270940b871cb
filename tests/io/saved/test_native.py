import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semunseen.errors import InputError
from semunseen.io.saved.native import parse_row
from semunseen.records import MAX_SAMPLES, Question, Record, Sample
from tests.support.replies import chat, texts


def parse(**row):
    return parse_row({"samples": ["a"], **row}, "row 3", "3")


def test_a_full_row():
    samples = ["Lima", {"text": "It is.", "logprobs": [-0.9, -0.1]}, None, Sample("x", finish="length")]
    assert parse(
        id=0, question="Peru?", answer="Lima", gold="Lima", hallucinated=False, samples=samples
    ) == Record(
        Question("0", "Peru?", gold=("Lima",)),
        (Sample("Lima"), Sample("It is.", (-0.9, -0.1)), Sample(""), Sample("x", finish="length")),
        Sample("Lima"),
        hallucinated=False,
    )


def test_only_samples_are_required():
    assert parse() == Record(Question("3", ""), (Sample("a"),))


def test_numpy_values_and_whole_replies():
    row = parse(samples=np.array(["a", np.nan, 2], dtype=object), gold=np.array(["a"]), correct=np.True_)
    assert (texts(row), row.question.gold, row.hallucinated) == (["a", "", "2"], ("a",), False)
    assert texts(parse(samples=[chat("a", "b"), chat("c"), {"error": "busy"}])) == ["a", "b", "c", ""]


@pytest.mark.parametrize(
    ("value", "truth"),
    [
        (True, True),
        ("YES", True),
        ("1.0", True),
        (1, True),
        ("WAHR", True),
        (" no", False),
        (0.0, False),
        ("", None),
        (np.nan, None),
    ],
)
def test_correct_is_the_opposite_of_hallucinated(value, truth):
    assert parse(hallucinated=value).hallucinated is truth
    assert parse(correct=value).hallucinated is (None if truth is None else not truth)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"samples": "Lima"}, "must be a list"),
        ({"samples": [["a"]]}, "a sample must be text"),
        ({"samples": [{"txt": "a", "logprobs": [-1]}]}, "needs the key 'text'"),
        ({"samples": [{"text": "a", "logprobs": [0.9]}]}, "none above 0"),
        ({"samples": [{"text": "a", "logprobs": -0.9}]}, "must be a list"),
        ({"samples": ["a"] * (MAX_SAMPLES + 1)}, "limit of 10,000 samples"),
        ({"answer": ["a", "b"]}, "--gold-column"),
        ({"hallucinated": 0.5}, "'0.5' is no value"),
        ({"hallucinated": True, "correct": True}, "opposites"),
    ],
)
def test_a_wrong_shape_is_named(row, message):
    with pytest.raises(InputError, match=f"row 3: .*{message}"):
        parse(**row)


KEYS = st.sampled_from(
    ["text", "logprobs", "content", "choices", "message", "role", "messages", "candidates"]
)
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=8,
)


@given(
    st.dictionaries(st.sampled_from(["id", "question", "answer", "gold", "correct"]), ANYTHING),
    st.lists(ANYTHING),
)
def test_any_row_gives_text_or_an_input_error(row, samples):
    try:
        sampled = parse(**row, samples=samples)
    except InputError:
        return
    assert {type(text) for text in (sampled.question.text, *texts(sampled), *sampled.question.gold)} == {str}
