import pytest

from semunseen.errors import InputError
from semunseen.io.datasets import DemoQuestions, QuestionFile
from semunseen.records import Question
from tests.support.docs import code_blocks


@pytest.fixture
def load(tmp_path):
    def load_text(name, text, **columns):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return list(QuestionFile(path=str(tmp_path / name), **columns).load())

    return load_text


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("q.jsonl", '{"id": 7, "question": "Who?", "context": "P", "answer": ["NA", "007"]}'),
        (
            "q.json",
            '{"questions": [{"qid": "7", "Prompt": "Who?", "passage": ["P"], "gold": [["NA"], "007"]}]}',
        ),
        ("q.csv", "Quiz\n\nID;Question;Context;Answers\n7;Who?;P;['NA' '007']\n"),
        ("q.txt", 'id\tquery\tcontext\tground truth\n7\tWho?\tP\t["NA", "007"]\n'),
    ],
)
def test_columns_are_recognised(load, name, text):
    assert load(name, text) == [Question("7", "Who?", "P", ("NA", "007"))]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("q.txt", 'Who, then?\n\n  "Why" not; eh?\n'),
        ("q.txt", 'Questions\nWho, then?\n"Why" not; eh?'),
        ("q.csv", 'question\nWho, then?\n"Why" not; eh?'),
        ("q.json", '["Who, then?", "\\"Why\\" not; eh?"]'),
    ],
)
def test_bare_questions_keep_their_punctuation(load, name, text):
    assert load(name, text) == [Question("1", "Who, then?"), Question("2", '"Why" not; eh?')]


def test_keys_name_columns(load):
    questions = load(
        "q.csv",
        "Frage,Soll,context\nWer?,Ann,P\n",
        question_column="frage",
        gold_column="Soll",
        context_column="",
    )
    assert questions == [Question("1", "Wer?", gold=("Ann",), metadata={"context": "P"})]


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("", {}, "is empty"),
        ("Frage,Soll\nWer?,Ann\n", {}, "'Frage', 'Soll'. Name one with dataset.question_column"),
        ("question,Soll\nWer?,Ann\n", {"gold_column": "Sol"}, "Did you mean 'Soll'"),
        ("question,answer\nWer?,Ann\n,Lee\n", {}, "line 3: the question is blank"),
    ],
)
def test_bad_files(load, text, columns, message):
    with pytest.raises(InputError, match=message):
        load("q.csv", text, **columns)


def test_a_path_is_required():
    with pytest.raises(InputError, match=r"dataset\.path"):
        QuestionFile(path=None)


def test_the_demo_has_forty_passage_questions():
    questions = list(DemoQuestions().load())
    assert len({question.id for question in questions if question.context and question.gold}) == 40


def test_the_example_in_the_docs(load):
    (question,) = load("mine.jsonl", code_blocks("docs/datasets.md", "json")[0])
    assert question.context
    assert question.gold
