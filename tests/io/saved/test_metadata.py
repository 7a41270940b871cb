import json

import pytest

from semunseen.errors import InputError
from semunseen.io.saved.native import parse_row
from semunseen.io.saved.reading import read_saved
from tests.support.replies import chat, request, result, texts


@pytest.fixture
def read(tmp_path):
    def read_content(content):
        text = content if isinstance(content, str) else "\n".join(map(json.dumps, content))
        (tmp_path / "saved").write_text(text, encoding="utf-8")
        return list(read_saved([tmp_path / "saved"]))

    return read_content


def test_a_tables_cells_keep_their_meaning(read):
    header = ",question,response,seed,t,zip,version,ok,note,tags,api_key\n"
    (row,) = read(header + "".join(f"{n},Q,a,{n},0.70,007,1.10,True,,['x'],sk-1\n" for n in (0, 1)))
    assert json.dumps(row.question.metadata) == json.dumps(
        {"seed": [0, 1], "t": 0.7, "zip": "007", "version": "1.10", "ok": True}
        | {"note": None, "tags": ["x"], "api_key": "[hidden]"}
    )


def test_own_metadata_comes_as_it_is_and_no_column_gives_way(read):
    (row,) = read('{"samples": [], "metadata": {"n": 1, "m": "2"}, "n": 2.5, "x": Infinity, "choices": 4}')
    assert row.question.metadata == {"n": 1, "m": "2", "column_n": 2.5, "x": "Infinity", "choices": 4}
    assert parse_row({"samples": [], "metadata": "x", 1: 2}, "", "").question.metadata == {
        "metadata": "x",
        "1": 2,
    }


def test_options_and_a_gold_that_names_one(read):
    rows = read([{"samples": [], "options": ["oak", "fir"], "gold": gold} for gold in (1, "B", "fir", "elm")])
    assert [row.question.gold for row in rows] == [("B", "fir")] * 3 + [("elm",)]
    with pytest.raises(InputError, match="can mean option"):
        read([{"samples": [], "choices": ["1", "0"], "gold": "1"}])


DIFFERENCES = [
    lambda n: {"temperature": n},
    lambda n: {"model_id": f"m{n}"},
    lambda n: {"params": {"temperature": n}},
    lambda n: {"metadata": {"model_name": f"m{n}"}},
    lambda n: {"retrieval_context": [f"p{n}"], "context": ["same"]},
    lambda n: {"context": "same", "documents": [{"page_content": f"p{n}"}]},
]


@pytest.mark.parametrize("added", DIFFERENCES)
@pytest.mark.parametrize("line", [lambda text: {"response": text}, chat])
def test_what_shaped_a_reply_keeps_rows_apart(read, line, added):
    rows = read(
        [{"question": "Q", **line(text), **added(n)} for text, n in zip("abc", (1, 0, 1), strict=True)]
    )
    assert list(map(texts, rows)) == [["a", "c"], ["b"]]


def test_what_did_not_shape_it_does_not(read):
    assert len(read("question,model,temperature,response\nQ,m,1,a\nQ,M,1.0,b\n")) == 1
    assert len(read("id,question,temperature,response\n1,Q,1,a\n1,,,b\n")) == 1
    others = [{"provider": f"p{n}", "model": "m", "parsed": {"temperature": n}} for n in (1, 2)]
    assert len(read([{"question": "Q", "response": "a", **each} for each in others])) == 1
    ollama = [{"question": "Q", "model": "m", "done": True, "response": "a", "context": [n]} for n in (1, 2)]
    assert [row.question.context for row in read(ollama)] == [None]


def test_a_batchs_temperatures_stay_apart(read):
    asked = [request(key, "Q") for key in "123"]
    for line, temperature in zip(asked, (1, 0, 1.0), strict=True):
        line["body"]["temperature"] = temperature
    rows = read([*asked, *(result(key, key) for key in "123")])
    assert [(texts(row), row.question.metadata["temperature"]) for row in rows] == [
        (["1", "3"], 1),
        (["2"], 0),
    ]


def test_rows_left_alone_by_their_temperatures_are_warned_of(read, caplog):
    assert len(read("question,temp,response\nQ,0,a\nQ,1,b\n")) == 2
    assert "another model or temperature on each row" in caplog.text


@pytest.mark.parametrize(
    "row",
    [
        {"question": "Q", "answer": "a", "contexts": ["p", "q"], "ground_truth": "g"},
        {
            "user_input": "Q",
            "response": "a",
            "multi_responses": None,
            "retrieved_contexts": ["p", "q"],
            "reference": "g",
        },
        {
            "input": "Q",
            "actualOutput": "a",
            "context": None,
            "retrievalContext": ["p", "q"],
            "expectedOutput": "g",
        },
        {"input": [{"role": "user", "content": "Q"}], "sampled": ["a"], "context": "p\n\nq", "ideal": "g"},
    ],
)
def test_each_tools_vocabulary(read, row):
    first = read([row, row])[0]
    assert (first.question.text, first.question.context, first.question.gold) == ("Q", "p\n\nq", ("g",))
    assert set(texts(first)) == {"a"}


def test_a_reference_that_replies_repeat_is_gold(read):
    (row,) = read("question,answer,reference,response\nQ,It is Lima.,lima,a\nQ,It is Lima.,lima,b\n")
    assert (row.answer.text, row.question.gold) == ("It is Lima.", ("lima",))


def test_json_that_a_model_wrote_stays_as_it_is(read):
    cells = ['{"role":"admin","content":1.10}', "[1,2]"]
    assert texts(read([{"question": "[1] Q", "output": cell} for cell in cells])[0]) == cells
    assert texts(read([{"samples": [{"n": 2, "s": "2"}]}])[0]) == ['{"n": 2, "s": "2"}']


def test_a_cell_nested_too_deep_stays_text(read):
    deep = "[" * 600 + "]" * 600
    assert read(f"question,response,note\nQ,a,{deep}\n")[0].question.metadata == {"note": deep}
