import pytest

from semunseen import load_run
from semunseen.cli.main import main
from tests.support.docs import ROOT


def scored(name, folder):
    path = ROOT / "tests/cases" / name
    assert main(["score", str(path), "--judge", "exact", "--out", str(folder / "run")]) == 0
    return {row.id: row for row in load_run(folder / "run").results}


def test_forms_of_one_answer_are_one_meaning(tmp_path):
    rows = scored("07_exact_forms.jsonl", tmp_path)
    assert [set(row.clusters) for row in rows.values()] == [{0}] * 4


def test_values_that_look_alike_or_unlike(tmp_path):
    rows = scored("26_exact_values.jsonl", tmp_path)
    assert [row.clusters for row in rows.values()] == [[0, 1, 0], [0, 0, 0], [0, 0, 1], [0, 0]]
    assert rows["date"].labels["correctness"] is True


@pytest.mark.parametrize(("name", "count"), [("03_letter_grading.jsonl", 4), ("04_math_grading.jsonl", 8)])
def test_grades_equal_the_given_labels(name, count, tmp_path):
    labels = [row.labels for row in scored(name, tmp_path).values() if row.id != "pronoun"]
    assert [each["correctness"] == each["given"] for each in labels] == [True] * count
