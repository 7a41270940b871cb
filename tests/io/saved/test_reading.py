import json
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from semunseen.errors import InputError
from semunseen.io.resources import bundled
from semunseen.io.saved.native import parse_row
from semunseen.io.saved.reading import Columns, read_rows, read_saved
from semunseen.records import Question, Record, ResultRow, Sample
from tests.support.docs import code_blocks
from tests.support.replies import chat, texts, write_jsonl

ROWS = [
    {
        "id": "a",
        "question": "Où, and why; then?",
        "gold": ["Zürich", "ZH"],
        "hallucinated": False,
        "samples": ["Zürich", 'It\'s "Bern",\nI think', "=1+1"],
    },
    {
        "id": "b",
        "question": "Who?",
        "gold": ["007"],
        "hallucinated": True,
        "samples": ["007", "NA", "None", "null"],
    },
]
EXPECTED = [
    Record(
        Question(row["id"], row["question"], gold=tuple(row["gold"])),
        tuple(map(Sample, row["samples"])),
        hallucinated=row["hallucinated"],
    )
    for row in ROWS
]
FRAME = pd.DataFrame(ROWS)
WIDE = FRAME.samples.apply(pd.Series)
SHAPES = {
    "lists": FRAME,
    "arrays": FRAME.assign(samples=FRAME.samples.map(np.array)).rename(columns={"samples": "Generations"}),
    "long": FRAME.explode("samples", ignore_index=True).rename(
        columns={"samples": "Response", "question": "PROMPT"}
    ),
    "exploded": FRAME.explode("samples", ignore_index=True),
    "wide": FRAME.drop(columns="samples").join(WIDE.add_prefix("sample_")),
    "digits": FRAME.drop(columns="samples").join(WIDE.rename(columns=str)),
    "correct": FRAME.drop(columns="hallucinated").assign(correct=[1.0, 0.0]),
}
WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path),
    "semicolons": lambda frame, path: frame.to_csv(
        path, sep=";", decimal=",", encoding="cp1252", lineterminator="\r\n"
    ),
    "tsv": lambda frame, path: frame.to_csv(path, sep="\t", encoding="utf-16", index=False),
    "xlsx": lambda frame, path: frame.to_excel(path, startrow=2),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "jsonl": lambda frame, path: frame.to_json(path, orient="records", lines=True),
    **{
        orient: lambda frame, path, orient=orient: frame.to_json(path, orient=orient)
        for orient in ("records", "columns", "index", "split", "table")
    },
}


def bare(rows):
    return [replace(row, question=replace(row.question, metadata={})) for row in rows]


@pytest.fixture
def read(tmp_path):
    def read_text(text, **columns):
        (tmp_path / "saved").write_text(text, encoding="utf-8")
        return list(read_saved([tmp_path / "saved"], Columns(**columns)))

    return read_text


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("shape", SHAPES)
def test_every_way_that_pandas_saves_a_frame(tmp_path, shape, writer):
    WRITERS[writer](SHAPES[shape], tmp_path / "saved.xlsx")
    rows = read_saved([tmp_path / "saved.xlsx"])
    assert (bare(rows) if writer == "table" else list(rows)) == EXPECTED


@pytest.mark.parametrize("shape", SHAPES)
def test_a_frame_and_its_dicts_are_read_as_its_file_is(shape):
    assert read_rows(SHAPES[shape]) == EXPECTED
    # In a dict, `samples` must be a list.
    assert shape == "exploded" or read_rows(SHAPES[shape].to_dict("records")) == EXPECTED


def test_a_frames_index_gaps_and_numbers():
    columns = {"response": ["a", np.nan, 3], "sample": [0, 1, 2], "when": pd.to_datetime([None] * 3)}
    (row,) = read_rows(pd.DataFrame(columns, index=pd.Index(["Q"] * 3, name="prompt")))
    assert (row.question.text, texts(row)) == ("Q", ["a", "", "3"])
    assert row.question.metadata == {"sample": [0, 1, 2], "when": None}
    assert texts(read_rows([chat("a", question="Q"), chat("b", question="Q")])[0]) == ["a", "b"]


@pytest.mark.parametrize("row", [{"question": "Q"}, {"samples": "Lima"}, "Lima", {"samples": [["a"]]}])
def test_a_programs_native_rows_keep_their_errors(row):
    with pytest.raises(InputError) as expected:
        parse_row(row, "row 1", "1")
    with pytest.raises(InputError, match=re.escape(str(expected.value))):
        read_rows(iter([row]))


@pytest.mark.parametrize(
    "text",
    [
        "My run\nPrompt,Be brief\n\nquestion,samples\nQ,\"['a', 'b']\"\n",
        "question,samples\nQ,a\nQ,b\n",
        "question,answer\nQ,a\nquestion,answer\nQ,b\n",
        "question,sample,sample\nQ,a,b\n",
        "question,Response 10,Response 2,Response 11\nQ,b,a,\n",
        "question,answer_1,answer_2\nQ,a,b\n",
        "question,sample,response\nQ,1,a\nQ,2,b\n",
        "question,sample,answer\nQ,2,a\nQ,0,b\n",
        "question,samples,responses\nQ,2,\"['a', 'b']\"\n",
        "id,question,output\n7,Q,a\n8,Q,b\n",
        "id,question,output\n1,Q,a\n1,,b\n",
        '{"results": [{"query": "Q", "completions": ["a", "b"]}], "seed": 1}',
        '{"prompt": "Q", "outputs": [{"text": "a", "finish_reason": "stop"}, {"text": "b"}]}',
        '{"messages": [{"role": "user", "content": "Q"}], "samples": "[\\"a\\", \\"b\\"]"}',
        "".join(json.dumps({"request": {"prompt": "Q", "seed": t}, "response": chat(t)}) for t in "ab"),
    ],
)
def test_other_layouts_of_one_question(read, text):
    assert bare(read(text)) == [Record(Question("1", "Q"), (Sample("a"), Sample("b")))]


def test_uqlm_results(read, caplog):
    expected = [Record(Question("1", "Q"), (Sample("a"), Sample("b")), Sample("r"))]
    data = {"prompts": ["Q"], "responses": ["r"], "sampled_responses": [["a", "b"]]}
    rows = read(json.dumps({"data": data, "metadata": {"temperature": 1}}))
    assert (bare(rows), rows[0].question.metadata) == (expected, {"temperature": 1})
    assert texts(read(json.dumps({"data": {**data, "prompts": None}}))[0]) == ["a", "b"]
    assert bare(read("prompt,answer,response,sampled_responses\nQ,gold,r,\"['a', 'b']\"")) == expected
    assert "'answer' was not used. If it holds gold answers, name it with --gold-column" in caplog.text


def test_a_long_table_keeps_models_apart_and_blank_samples_in(read):
    rows = read("question,model,response\nQ,x,a\nR,x,b\nQ,y,c\nQ,x,\n")
    assert [texts(row) for row in rows] == [["a", ""], ["b"], ["c"]]


def test_answers_that_look_like_lists_or_counters_stay_text(read):
    assert texts(read('question,response\nQ,"[1, 2]"\nQ,"[2, 1]"\n')[0]) == ["[1, 2]", "[2, 1]"]
    assert texts(read("question,sample,answer\nQ,1,1\nQ,2,1\nQ,1,1\n")[0]) == ["1", "2", "1"]
    assert texts(read("id,question,response\nq,Q,1\nq,Q,2\n")[0]) == ["1", "2"]


def test_native_rows_are_never_merged_or_dropped(read):
    rows = read('{"id": 1, "samples": [1.10, NaN, "\\ud83d"]}\n{"id": 1, "samples": []}\n{"samples": ["a"]}')
    assert [(row.question.id, texts(row)) for row in rows] == [
        ("1", ["1.10", "", "\ufffd"]),
        ("1", []),
        ("3", ["a"]),
    ]


def test_a_key_that_first_appears_late_is_read(read):
    assert read('{"samples": ["a"]}\n' * 300 + '{"samples": ["a"], "correct": false}')[-1].hallucinated


def test_flags_name_columns(read):
    text = "Nr,Frage,x,y,Urteil,correct,Soll,Ist\n7,Q,a,b,yes,Paris,g,r\n"
    names = {"id": "nr", "question": "Frage", "samples": ("x", "y"), "gold": "Soll", "answer": "Ist"}
    expected = Record(Question("7", "Q", gold=("g",)), (Sample("a"), Sample("b")), Sample("r"))
    assert bare(read(text, **names, hallucinated="Urteil")) == [replace(expected, hallucinated=True)]
    assert bare(read(text, **names, correct="")) == [expected]
    with pytest.raises(InputError, match=r"no column 'Urtel'. Did you mean 'Urteil'.*--correct-column"):
        read(text, **names, correct="Urtel")


def test_a_label_of_unknown_direction_is_not_guessed(read, caplog):
    assert read("question,label,sample_1,sample_2\nQ,1,a,b\n")[0].hallucinated is None
    assert "--hallucinated-column or --correct-column" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("[]", "is empty"),
        ("question,samples\n", "no rows below its header"),
        ("Frage,Antwort\nQ,a\n", "Columns found: 'Frage', 'Antwort'. Name one with --samples-column"),
        ("Frage,response\nQ,a\n", "belong together.*--question-column"),
        ("question,responses,generations\nQ,[1],[2]\n", "could each hold the samples"),
        ("question,question,response\nQ,R,a\n", "two columns are called 'question'"),
        ("question,response\nQ,a\nQ,b, c\n", "line 3: 3 cells"),
        ("question,response\nQ,a\n,b\n", "line 3: this sample has no question"),
        ("question,response,correct\nQ,a,1\nQ,b,0\n", "line 3: the label differs.*line 2"),
        ("question,samples\nQ,[1]\nR,['a'\n", "line 3: 'samples' must be a list"),
        ('{"samples": "Lima"}', "line 1: 'samples' must be a list"),
        ('{"samples": ["a"]}\n{"question": "Q", "answer": "a"}', "line 2: no column of samples"),
        ('{"samples": ["a"]}\n42', "line 2: expected an object"),
    ],
)
def test_what_is_unclear_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_runs_own_results(tmp_path):
    done = ResultRow(
        "a",
        "Q",
        ["g"],
        "x",
        ["x", "I cannot."],
        [0, None],
        1,
        {"emp": 0.0},
        {"given": True, "correctness": False},
        "ok",
    )
    failed = ResultRow(
        "b", "R", [], None, [], [], 0, {"emp": None}, {"correctness": True}, "the server failed"
    )
    write_jsonl(tmp_path / "results.jsonl", done.to_dict(), failed.to_dict())
    first, second = read_saved([tmp_path])
    assert ([sample.usable for sample in first.samples], first.hallucinated) == ([True, False], True)
    assert (second.status, second.hallucinated) == ("the server failed", None)


def test_a_runs_results_as_csv(read):
    (row,) = read(
        "status,usable,hallucinated_given,samples,clusters\nok,1,True,\"['a', 'No.']\",\"[0, null]\""
    )
    assert ([sample.usable for sample in row.samples], row.hallucinated) == ([True, False], True)


def test_several_files_keep_their_order_and_get_distinct_ids(tmp_path):
    paths = [write_jsonl(tmp_path / "a", chat("x", "y")), write_jsonl(tmp_path / "b", {"samples": ["z"]})]
    assert [row.question.id for row in read_saved(paths)] == [f"{path}:1" for path in paths]


def test_the_shipped_answers_have_both_labels_and_a_confident_error():
    rows = read_saved([bundled("data", "saved_answers.jsonl")])
    assert {(len(row.samples), row.hallucinated) for row in rows} == {(10, True), (10, False)}
    assert any(row.hallucinated and len(set(row.samples)) == 1 for row in rows)


def test_the_tables_in_the_docs_say_the_same(read):
    tables = [read(block) for block in code_blocks("docs/saved-outputs.md", "csv")]
    assert tables == [[Record(Question("1", "Capital of Peru?"), (Sample("Lima"), Sample("Cusco")))]] * 3
    assert len(read(code_blocks("docs/saved-outputs.md", "json")[0])[0].samples) == 3


def test_jsonl_and_csv_import_nothing_heavy(tmp_path):
    WRITERS["csv"](FRAME, tmp_path / "csv")
    script = (
        "import sys, pathlib, semunseen.io.saved.reading as saved\n"
        "saved.read_saved([pathlib.Path(name) for name in sys.argv[1:]])\n"
        "print(sys.modules.keys() & {'pandas', 'pyarrow', 'openpyxl', 'charset_normalizer'})"
    )
    files = [tmp_path / "csv", write_jsonl(tmp_path / "jsonl", *ROWS)]
    assert subprocess.check_output([sys.executable, "-c", script, *files], text=True).strip() == "set()"
