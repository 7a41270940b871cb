import csv
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from semunseen.evaluation.columns import Columns
from semunseen.report.spreadsheet import csv_text, results_csv
from tests.support.runs import make_result


def cells(text, delimiter=","):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "\r=1", "＝1"])
def test_a_formula_becomes_text(text):
    assert [row[0][0] for row in cells(csv_text([text], [[text]]))] == ["'", "'"]


@given(st.text(alphabet='=+@;,"\n\r\t a1', max_size=8))
def test_no_cell_is_a_formula_with_either_separator(text):
    for delimiter in ",;":
        rows = cells(csv_text(["id", "text"], [["q", text]]), delimiter)
        assert not any(cell.lstrip().startswith(("=", "+a", "@")) for row in rows for cell in row)


def test_a_call_after_a_semicolon_becomes_text():
    assert cells(csv_text(["text"], [["a;-2+SUM(A1)"]]), ";")[1] == ["a", "'-2+SUM(A1)"]


def test_numbers_and_ordinary_text_are_untouched():
    row = [-0.5, "-5", "007", None, 'a, "b"\n- c; -2', "x = 1"]
    assert cells(csv_text(list("abcdef"), [row]))[1] == ["-0.5", "-5", "007", "", *row[4:]]


def test_results_have_a_column_for_each_score_label_and_detail():
    first = make_result({"np": 0.25, "tok": None, "usable": 9.0}, True, details={"accepted": False})
    results = [first, make_result({"np": 1.0})]
    one, two = csv.DictReader(results_csv(results, Columns.of(results)))
    assert (one["np"], one["tok"], one["hallucinated_given"], one["accepted"]) == (
        "0.25",
        "",
        "True",
        "False",
    )
    assert (one["usable"], one["score_usable"], one["meanings"]) == ("3", "9.0", "2")
    assert json.loads(one["samples"]) == first.samples
    assert two["hallucinated_given"] == ""


def test_context_and_failures_follow_the_samples_and_take_no_scores_name():
    failures = [{"step": "estimation", "code": "exception", "message": "mine: division by zero"}]
    results = [make_result({"context": 0.5}, context="Peru is…", failures=failures)]
    (row,) = csv.DictReader(results_csv(results, Columns.of(results)))
    assert list(row)[7:12] == ["context", "samples", "clusters", "row_context", "failures"]
    assert (row["context"], row["row_context"], json.loads(row["failures"])) == ("0.5", "Peru is…", failures)


def test_a_list_stays_valid_json():
    samples = ["a\x7f\u202e\ud800", "é\n", '"']
    assert json.loads(cells(csv_text(["samples"], [[samples]]))[1][0]) == samples
