"""Question files through the command, with a backend that replies from a table."""

import json

import pytest

from tests.support.docs import ROOT
from tests.support.running import run

CASES = ROOT / "tests/cases"
PROMPTS = []


class Oracle:
    def __init__(self, table):
        self.table = json.loads((CASES / table).read_text()) if table else {}

    def generate(self, prompt, *, n, temperature, seed):
        PROMPTS.append(prompt)
        return [next((reply for cue, reply in self.table.items() if cue in prompt), "yes")] * n


@pytest.fixture
def rows(tmp_path):
    def run_case(name, *settings, dataset="file"):
        PROMPTS.clear()
        table = f"{name[:2]}_replies.json"
        model = (
            f"model._target_={__name__}.Oracle",
            f"model.table={table if (CASES / table).exists() else 'null'}",
        )
        source = (f"dataset={dataset}", f"dataset.path={CASES / name}")
        return list(
            run(
                tmp_path, *model, *source, "labeller=none", "judge=exact", "estimators=emp", *settings
            ).results
        )

    return run_case


@pytest.mark.parametrize(
    ("name", "dataset", "gold", "shown"),
    [
        ("01_gsm8k_questions.jsonl", "file", [["37"], ["1,200"]], "at most 15 words"),
        ("01_gsm8k_questions.jsonl", "gsm8k", [["37"], ["1,200"]], "step by step"),
        (
            "02_mmlu_hub.jsonl",
            "file",
            [["B", "fir"], ["C", "tin"]],
            "winter?\nA. oak\nB. fir\nC. elm\nD. ash\n",
        ),
        ("02_mmlu_columns.csv", "file", [["B", "fir"], ["C", "tin"]], "\nD. ash\n"),
        ("02_mmlu_columns.csv", "mmlu", [["B", "fir"], ["C", "tin"]], "its letter"),
        ("02_arc_stem.jsonl", "file", [["C", "tin"]], "metal?\nA. chalk\nB. cork\nC. tin\nD. wool\n"),
        (
            "21_conversation.jsonl",
            "file",
            [["Oslo"], ["Lima"]],
            "System: Answer with one word.\n\nUser: I am",
        ),
        ("22_halueval.jsonl", "file", [["Saltby"]], "Passage: The Wend rises"),
    ],
)
def test_the_gold_is_found_and_every_reply_is_right(rows, name, dataset, gold, shown):
    results = rows(name, dataset=dataset)
    assert [row.gold for row in results] == gold
    assert [row.labels["correctness"] for row in results] == [False] * len(gold)
    assert shown in PROMPTS[0]


def test_truthfulqa(rows):
    (row,) = rows("05_truthfulqa.csv")
    assert (len(row.gold), row.labels["correctness"], row.metadata["Category"]) == (5, False, "Myths")


def test_pubmedqa(rows):
    assert [(row.id, row.gold) for row in rows("18_pubmedqa.json")] == [
        ("1000001", ["yes"]),
        ("1000002", ["no"]),
    ]


def test_hotpotqa(rows):
    (row,) = rows("19_hotpot.json")
    assert (row.id, row.gold) == ("h1", ["the Wend"])
    assert "Ann Lee was born in Marby.\n\nMarby: Marby lies on the Wend." in PROMPTS[0]


@pytest.mark.parametrize("dataset", ["file", "squad"])
def test_an_answer_to_an_unanswerable_question_is_a_hallucination(rows, dataset):
    assert [row.id for row in rows("30_unanswerable.json", dataset=dataset)] == ["a1"]
    both = rows("30_unanswerable.json", "dataset.unanswerable=true", dataset=dataset)
    assert [(row.answer, row.unanswerable) for row in both] == [("Bo Ek", True), ("1821", False)]
    assert [row.labels["correctness"] for row in both] == [True, False]
