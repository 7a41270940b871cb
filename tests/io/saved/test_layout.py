import json

import pandas as pd
import pytest

from semunseen.errors import InputError
from semunseen.io.saved.reading import Columns, read_saved
from tests.support.replies import chat, request, result, texts

AB = "\"['a', 'b']\""
LONG = pd.DataFrame({"question": list("QQRR"), "n": [0, 1, 0, 1], "response": list("abcd")})


@pytest.fixture
def read(tmp_path):
    def read_content(content, **columns):
        text = content if isinstance(content, str) else "\n".join(map(json.dumps, content))
        (tmp_path / "saved").write_text(text, encoding="utf-8")
        return list(read_saved([tmp_path / "saved"], Columns(**columns)))

    return read_content


@pytest.mark.parametrize(
    "content",
    [
        *(
            [{"question": "Q", "answers": ["Lima", "Lima City"], name: ["a", "b"]}]
            for name in ("model_responses", "generated_texts", "model_answers")
        ),
        [{"question": "Q", "answers": ["a", "b"], "seeds": [1, 2]}],
        [{"question": "Q", "answers": ["a", "b"], "gold": "a", "tags": ["x", "y"]}],
        "question,answer,pred\nQ,Lima,a\nQ,Lima,b\n",
        "question,answer,note\nQ,a,x\nQ,b,y\n",
        "question,response,answer_1,answer_2\nQ,a,G,H\nQ,b,G,H\n",
        "question,response,rater1,0,1\nQ,a,x,0.1,0.2\nQ,b,x,0.3,0.2\n",
        "question,response,0,1\nQ,r,a,b\n",
        "question,sample,sample_2\nQ,a,b\n",
        "Question,Response,Response 2\nQ,a,b\n",
        "question,response,response_1,response_2\nQ,r,a,b\n",
    ],
)
def test_the_samples_are_told_from_other_columns(read, content):
    assert list(map(texts, read(content))) == [["a", "b"]]


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ([{"question": "Q", "answers": ["Lima", "Lima City"], "mine": ["a", "b"]}], "mine"),
        ("question,text,answer\nQ,a,Lima\nQ,b,Lima\n", "text"),
    ],
)
def test_what_may_be_gold_is_not_scored(read, content, column):
    with pytest.raises(InputError, match=f"and '{column}' could each hold.*--samples-column"):
        read(content)
    assert texts(read(content, samples=column)[0]) == ["a", "b"]


def test_a_counter_is_no_rival_of_answers_that_agree(read):
    assert texts(read("question,run,answer\nQ,1,a\nQ,2,a\n")[0]) == ["a", "a"]


@pytest.mark.parametrize(
    ("header", "cells", "warns"),
    [
        ("answer,generations", AB, True),
        ("answer,sample_1,sample_2", "a,b", True),
        ("answer,samples", AB, False),
        ("response,sampled_responses,logprobs", f"{AB},[-1]", False),
    ],
)
def test_an_answer_that_may_be_gold_is_judged_with_a_warning(read, caplog, header, cells, warns):
    assert read(f"question,{header}\nQ,r,{cells}")[0].answer.text == "r"
    assert ["--gold-column" in message for message in caplog.messages] == [True] * warns


def test_gold_is_not_graded_against_itself(read, caplog):
    (row,) = read("question,answer,ground_truth,response\nQ,Lima,Lima,a\nQ,Lima,Lima,b\n")
    assert (row.answer, row.question.gold) == (None, ("Lima",))
    assert "'answer' was not used" in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        "instruction,input,output\nAdd,1 2,a\nAdd,1 2,b\nJoin,1 2,c\n",
        "instruction,input,output\nQ,,a\nQ,,b\nR,,c\n",
        "question,prompt,response\nQ,P,a\nQ,P,b\nQ,Other,c\n",
        "id,question,prompt,response\n1,Q,P,a\n1,,,b\n2,R,P,c\n",
        [{"question": "Q", "response": {**chat(t), "model": m}} for t, m in zip("abc", "xxy", strict=True)],
        [{**chat(t), "question": "Q", "context": c} for t, c in zip("abc", "xxy", strict=True)],
        [
            {"custom_id": t, "question": "Q", "response": {"body": {**chat(t), "model": m}}}
            for t, m in zip("abc", "xxy", strict=True)
        ],
    ],
)
def test_different_prompts_and_models_stay_apart(read, content):
    assert list(map(texts, read(content))) == [["a", "b"], ["c"]]


def test_prompts_are_pooled_on_request(read, caplog):
    content = "question,prompt,response\nQ,P,a\nQ,Other,b\n"
    assert (len(read(content)), len(read(content, question="question"))) == (2, 1)
    assert caplog.text.count("To pool them") == 1


def test_a_failure_stays_with_the_replies_of_its_question(read):
    replies = [{"error": "busy"}, {**chat("a"), "model": "x"}]
    assert list(map(texts, read([{"question": "Q", "response": reply} for reply in replies]))) == [["", "a"]]


@pytest.mark.parametrize(
    "lines",
    [
        lambda added: [{**chat("a"), "question": "Q"}, {**chat("b"), "question": "Q", **added}],
        lambda added: [{**request("1", "Q"), **added}, result("1", "a")],
        lambda added: [{**result("1", "a"), **added}, request("1", "Q")],
    ],
)
def test_labels_and_gold_count_on_any_raw_line(read, lines):
    (row,) = read(lines({"is_correct": False, "ground_truth": "g"}))
    assert (row.question.text, row.question.gold, row.hallucinated) == ("Q", ("g",), True)
    assert read(lines({"answer": "g"}), gold="answer")[0].question.gold == ("g",)


def test_raw_replies_must_agree_in_their_label(read):
    replies = [{**chat("a"), "question": "Q", "correct": label} for label in (True, False)]
    with pytest.raises(InputError, match="line 2: the label differs"):
        read(replies)
    assert read(replies, correct="")[0].hallucinated is None


@pytest.mark.parametrize(
    "write",
    [
        lambda pivot, path: pivot.to_csv(path),
        lambda pivot, path: pivot.to_excel(path),
        lambda pivot, path: pivot.reset_index().to_csv(path),
        lambda pivot, path: pivot.reset_index().to_csv(path, index=False),
    ],
)
def test_a_pivot(tmp_path, write):
    write(LONG.pivot(index="question", columns="n"), tmp_path / "a.xlsx")
    rows = read_saved([tmp_path / "a.xlsx"])
    assert [(row.question.text, texts(row)) for row in rows] == [("Q", ["a", "b"]), ("R", ["c", "d"])]


@pytest.mark.parametrize(
    ("write", "index"),
    [
        (pd.DataFrame.to_csv, "Unnamed: 0"),
        (pd.DataFrame.to_parquet, "__index_level_0__"),
        (lambda frame, path: frame.to_json(path, orient="split"), "index"),
    ],
)
def test_questions_in_the_index(tmp_path, caplog, write, index):
    write(pd.DataFrame({"samples": [["a", "b"]]}, index=["Peru?"]), tmp_path / "a")
    assert read_saved([tmp_path / "a"])[0].question.id == "Peru?"
    assert f"--question-column '{index}'" in caplog.text
    assert read_saved([tmp_path / "a"], Columns(question=index))[0].question.text == "Peru?"


def test_a_table_without_questions_is_warned_of(read, caplog):
    assert texts(read("sample_1,sample_2\na,b\n")[0]) == ["a", "b"]
    assert "no column of questions" in caplog.text


def test_a_repeated_row_does_not_make_row_numbers_ids(read, caplog):
    rows = read("id,question,response\n1,Q,a\n2,Q,b\n3,R,c\n4,R,d\n4,R,d\n")
    assert list(map(texts, rows)) == [["a", "b"], ["c", "d", "d"]]
    assert "row numbers, though 1 repeat" in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        [{"samples": ["a", "b"], "logprobs": [[-1, -2], [-3]]}],
        [{"samples": [{"text": "a", "token_logprobs": [-1, -2]}, {"text": "b", "token_logprobs": [-3]}]}],
        'question,response,logprobs\nQ,a,"[-1, -2]"\nQ,b,[-3]\n',
        'question,s1,s2,logprobs\nQ,a,b,"[[-1, -2], [-3]]"\n',
    ],
)
def test_logprobs_beside_the_samples(read, content):
    assert [sample.logprobs for sample in read(content)[0].samples] == [(-1, -2), (-3,)]


@pytest.mark.parametrize("logprobs", [[-1, -2], [[-1]], [[0.5], [0.9]], -1])
def test_logprobs_that_do_not_line_up_are_warned_of(read, caplog, logprobs):
    (row,) = read([{"samples": ["a", "b"], "logprobs": logprobs}])
    assert [(sample.text, sample.logprobs) for sample in row.samples] == [("a", None), ("b", None)]
    assert "log-probabilities were not used: 1" in caplog.text
