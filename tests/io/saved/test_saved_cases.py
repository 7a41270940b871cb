"""Files in the layouts of other tools, through the command."""

import csv
import io
import json
import sys
from pathlib import Path

import pytest

from semunseen import load_run
from semunseen.cli.main import main
from semunseen.io.saved.reading import read_rows, read_saved
from tests.support.replies import write_jsonl

CASES = Path(__file__).parents[2] / "cases"
NORWAY, MILL = "Capital of Norway?", "Who built the mill?"
INSPECT = {
    "question": [NORWAY, "What is 6 times 7?"],
    "clusters": [[0, 1], [0, 0]],
    "gold": [["Oslo"], ["42"]],
}
EXPECTED = {
    "08_lm_eval_samples.jsonl": {"clusters": [[0, 0, 1, 2], [0, 0, 0, 0]], "gold": [["42"], ["5"]]},
    "09_inspect_log.json": INSPECT,
    "09_inspect_log.eval": INSPECT,
    "10_promptfoo.json": {"question": [NORWAY], "clusters": [[0, 0, 1]]},
    "10_helm_scenario_state.json": {"question": [NORWAY], "clusters": [[0, 0, 1]], "gold": [["Oslo"]]},
    "11_stream.sse": {"samples": [["Oslo", "Bergen"]]},
    "16_tool_calls.jsonl": {"clusters": [[0, 0, 1]]},
    "20_retrieved_contexts.jsonl": {
        "context": ["The Alder Street shop opens at nine.", "The harbour shop opens at six."],
        "clusters": [[0, 0], [0, 0]],
    },
    "27_deepeval.jsonl": {"question": [MILL], "clusters": [[0, 0, 1]], "gold": [["Ann Lee"]]},
    "28_message_objects.csv": {"question": [NORWAY], "samples": [["Oslo", "Oslo", "Bergen"]]},
    "29_semantic_uncertainty.json": {"id": ["q7"], "clusters": [[0, 1, 0]], "gold": [["Ann Lee"]]},
}


@pytest.fixture
def score(capsys):
    def run(path, *flags, format="jsonl"):
        assert main(["score", str(path), "--judge", "exact", "--format", format, *flags]) == 0
        out = capsys.readouterr().out
        return list(map(json.loads, out.splitlines())) if format == "jsonl" else out

    return run


@pytest.mark.parametrize("name", EXPECTED)
def test_a_file_and_the_same_on_standard_input(score, monkeypatch, name):
    rows = score(CASES / name)
    assert {field: [row[field] for row in rows] for field in EXPECTED[name]} == EXPECTED[name]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((CASES / name).read_bytes())))
    assert score("-") == rows


@pytest.mark.parametrize(
    ("name", "has_tok"),
    [("17_uqlm_logprobs.jsonl", True), ("27_deepeval.jsonl", False), ("29_semantic_uncertainty.json", True)],
)
def test_log_probabilities(score, name, has_tok):
    assert (score(CASES / name)[0]["scores"]["tok"] is not None) == has_tok


def test_only_a_verdict_on_the_judged_reply_is_a_label(score):
    labels = {name: score(CASES / name)[0]["labels"].get("given") for name in EXPECTED}
    assert {name: label for name, label in labels.items() if label is not None} == {
        "29_semantic_uncertainty.json": False
    }


def test_a_citation_is_not_taken_for_the_gold(score, capsys):
    path = CASES / "12_answer_and_reference.csv"
    assert main(["score", str(path), "--judge", "exact"]) == 2
    assert "--gold-column" in capsys.readouterr().err
    cold, warm = score(path, "--gold-column", "answer")
    assert (cold["samples"], warm["samples"]) == (["Argon"], ["Argon", "Neon"])
    assert (warm["gold"], warm["labels"]["correctness"]) == (["argon"], False)


def test_a_structured_sample_is_its_json():
    (row,) = read_saved([CASES / "16_structured.jsonl"])
    assert [json.loads(sample.text)["answer"] for sample in row.samples] == ["yes", "yes", "no"]


def test_columns_reach_the_results_and_group_the_report(score, tmp_path, capsys):
    rows = score(CASES / "24_two_models.jsonl", "--out", str(tmp_path / "run"))
    assert rows[0]["metadata"] == {"model": "small", "category": "trade"}
    assert load_run(tmp_path / "run").to_dataframe()["model"].tolist() == ["small"] * 4 + ["large"] * 4
    assert main(["report", str(tmp_path / "run"), "--by", "model", "--format", "csv"]) == 0
    lines = csv.DictReader(capsys.readouterr().out.splitlines())
    found = [(line["group"], line["auc"], line["questions"]) for line in lines if line["score"] == "emp"]
    assert found == [("large", "1.0", "4"), ("small", "1.0", "4")]


def test_results_in_every_form_are_read_back_as_they_were(score, tmp_path):
    turns = [{"role": "system", "content": "Be brief."}, {"role": "user", "content": "-1; =2?"}]
    metadata = {"correct": "=1+1", "answer": "7", "emp": 1.5, "=tags": ["a"], "scores": None}
    asked = {"question": turns, "context": "- A list", "choices": ["oak", "fir"], "gold": 1}
    source = write_jsonl(
        tmp_path / "rows.jsonl",
        {**asked, "samples": ["B", "A", "B"], "metadata": metadata, "correct": True},
        {"question": "Who?", "samples": ["Ann", "Bo"], "unanswerable": True, "seed": 3},
    )
    sheet = score(source, "--out", str(tmp_path / "run"), format="csv")
    assert next(csv.DictReader(io.StringIO(sheet)))["correct"] == "'=1+1"
    (tmp_path / "run.csv").write_text(sheet, encoding="utf-8")
    first = score(source)
    assert (first[0]["gold"], first[0]["messages"], first[1]["unanswerable"]) == (["B", "fir"], turns, True)
    assert score(tmp_path / "run") == score(tmp_path / "run.csv") == first
    assert read_rows(load_run(tmp_path / "run").to_dataframe()) == list(read_saved([tmp_path / "run"]))


@pytest.mark.parametrize("format", ["jsonl", "csv"])
def test_a_reply_without_an_answer_is_no_refusal_when_scored_again(score, tmp_path, format):
    refusal = {"text": "Lyon", "finish_reason": "content_filter"}
    rows = [{"samples": ["<think>Hm</think>No. 1", "No. 1", "Oslo", refusal]}, {"samples": ["Oslo", "Oslo"]}]
    source = write_jsonl(tmp_path / "rows.jsonl", *rows)
    first = score(source, "--extract", "pattern", "--set", "extract.pattern='No. ([0-9])'", format=format)
    if format == "csv":
        (tmp_path / "first").write_text(first, encoding="utf-8")
    else:
        assert first[0]["clusters"] == [0, 0, None, None]
        write_jsonl(tmp_path / "first", *first)
    again = score(tmp_path / "first", "--extract", "none")
    assert [row["clusters"] for row in again] == [[0, 0, 1, None], [0, 0]]
    assert again[0]["raw_samples"][0].startswith("<think>")
