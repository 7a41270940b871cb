from string import ascii_uppercase

import pytest
from hypothesis import given
from hypothesis import strategies as st

from semunseen.errors import InputError
from semunseen.io.choices import choice_gold, options_of

TEXTS = st.lists(st.sampled_from(["0", "1", "2", "A", "B", "fir", "[1, 2]"]), min_size=2, unique=True)


@given(TEXTS, st.data())
def test_a_gold_names_its_option_or_is_refused(texts, data):
    at = data.draw(st.integers(0, len(texts) - 1))
    right, options = (ascii_uppercase[at], texts[at]), options_of(texts, "here")
    assert choice_gold(at, options, "here") == choice_gold(list(right), options, "here") == right
    assert choice_gold(". ".join(right), options, "here") == right
    for reading, gold in (("label", right[0]), ("index", str(at)), ("text", right[1])):
        assert choice_gold(gold, options, "here", readings=[reading]) == right
        try:
            outcome = choice_gold(gold, options, "here")
        except InputError as error:
            outcome = "can mean option" in str(error)
        assert outcome in (right, True)


def test_several_right_options():
    assert choice_gold([0, 2], options_of(["oak", "fir", "elm"], ""), "") == ("A", "oak", "C", "elm")


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("oak|fir", "must be a list"),
        ({"text": ["oak", "fir"], "label": ["A"]}, "must be a list"),
        ({"text": ["oak", "fir"], "label": ["A", "A"]}, "the same label"),
        (list(range(27)), "only 26"),
    ],
)
def test_bad_options(value, message):
    with pytest.raises(InputError, match=message):
        options_of(value, "here")
