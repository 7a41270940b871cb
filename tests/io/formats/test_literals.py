import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semunseen.io.formats.literals import parse_list

WRITERS = [
    json.dumps,
    repr,
    lambda items: str(np.array(items, dtype=object)),
    lambda items: repr(np.array(items, dtype=object)),
    lambda items: repr(list(np.array(items))),
]


@given(st.lists(st.text(st.characters(min_codepoint=1)), min_size=1), st.sampled_from(WRITERS))
def test_a_printed_list_comes_back(items, write):
    assert parse_list(write(items)) == items


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("['a', None, nan, 'None', 1.50, True]", ["a", None, None, "None", "1.50", "True"]),
        ("[ 1. 20.]", ["1", "20"]),
        ("('a', 'b')", ["a", "b"]),
        ("array(['a'], dtype='<U1')", ["a"]),
        (
            "[{'text': 'a', 'logprobs': array([-0.5, -1e-05])}]",
            [{"text": "a", "logprobs": ["-0.5", "-1e-05"]}],
        ),
    ],
)
def test_other_values(cell, expected):
    assert parse_list(cell) == expected


@pytest.mark.parametrize(
    ("cell", "reason"),
    [
        ("['a' 'b' ... 'z']", "shortened"),
        ("['a', 'b'", "closing bracket"),
        ("[Paris, Lyon]", "not in quotes"),
        ("[print('a')]", "not in quotes"),
        ("[1] is a note", "text follows"),
        ("[" * 5000, "nested deeper"),
    ],
    ids=lambda value: value[:20],
)
def test_anything_else_is_refused(cell, reason):
    with pytest.raises(ValueError, match=reason):
        parse_list(cell)
