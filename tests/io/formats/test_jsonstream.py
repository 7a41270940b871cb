import json
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from semunseen.errors import InputError
from semunseen.io.formats import decoding
from semunseen.io.formats.jsonstream import read_json

VALUES = st.recursive(
    st.none() | st.booleans() | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=6,
)
WRITERS = [
    json.dumps,
    lambda records: json.dumps(records, indent=2),
    lambda records: "".join(map(json.dumps, records)),
    lambda records: "// note\n" + "\n# note\n".join(json.dumps(record, indent=1) for record in records),
    lambda records: "```json\n" + ",\n".join(map(json.dumps, records)) + "\n```",
]


def values(path, text, **options):
    path.write_text(text, encoding="utf-8")
    return [value for _, value in read_json(path, **options)]


@given(
    st.lists(st.fixed_dictionaries({"a": VALUES}), max_size=4), st.sampled_from(WRITERS), st.integers(1, 40)
)
def test_records_survive_any_cut_between_chunks(tmp_path_factory, records, write, chunk):
    with mock.patch.object(decoding, "_CHUNK", chunk):
        assert values(tmp_path_factory.getbasetemp() / "chunked.json", write(records)) == records


def test_numbers_keep_their_spelling_and_nan_is_missing(tmp_path):
    assert values(tmp_path / "f", '{"a": [1.10, 1e3, -0, NaN]}') == [{"a": ["1.10", "1e3", "-0", None]}]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ('{"a": ["cut', "line 2: not valid JSON"),
        ('{"a": [', "line 2: not valid JSON"),
        ('{"a": 1', "line 2: not valid JSON"),
        ("{'a': 1}", "line 2: not valid JSON"),
        ("Traceback", "line 2: not valid JSON"),
        ('{\n "a": 1\n "b": 2\n}', "line 4: not valid JSON"),
        ('{"a": 1, "a": 2}', "line 2: the key 'a' appears twice"),
        ('{"a": ' + "[" * 100 + "]" * 100 + "}", "line 2: nested deeper than the limit of 100"),
        ('{"a": ' + "[" * 100_000, "line 2: nested deeper than the limit of 100"),
        ('[{"a": 1},', "line 2: this array is never closed"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_record_is_named_by_its_line(tmp_path, second, message):
    with pytest.raises(InputError, match=message):
        values(tmp_path / "f", f'{{"a": 1}}\n{second}\n{{"a": 3}}\n{{"a": 4}}\n')


def test_the_limit_is_on_a_record_and_not_on_an_array(tmp_path):
    assert len(values(tmp_path / "f", json.dumps([{"a": "x"}] * 50), limit=20)) == 50
    with pytest.raises(InputError, match="limit of 20 characters"):
        values(tmp_path / "f", json.dumps({"a": "x" * 20}), limit=20)
