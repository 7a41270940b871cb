from dataclasses import replace

import pytest

from semunseen.report.findings import findings
from tests.support.runs import evaluated, make_results, noisy_results

HALVES = [0] * 20 + [1] * 20


@pytest.mark.parametrize(
    ("results", "words"),
    [
        (noisy_results(300, a=0.5, b=3, c=1), ("b detects best", "over every other score is larger than")),
        (noisy_results(100, a=1.5, b=1.5, c=0), ("ranks first", "within its interval")),
        (noisy_results(100, a=0, b=0), ("No score is shown to beat chance",)),
        (noisy_results(100, a=2), ("a detects hallucinations with AUC",)),
        (make_results(HALVES, a=HALVES, b=range(40)), ("a and b tie",)),
        (make_results(HALVES, a=HALVES, b=HALVES, c=[1, *HALVES[1:]]), ("tie", "not shown to beat c")),
        (make_results([0] * 8 + [1] * 8, a=range(16), b=[1] * 16), ("too few",)),
        (make_results([1, 1, 0, 0], a=[2, 1.5, 0.2, 0], b=[1] * 4), ("No score is shown to beat chance",)),
        (
            make_results([0] * 5, a=[None] * 5, b=range(5)),
            ("No AUC: only one class (0 hallucinated, 5 sound)",),
        ),
    ],
)
def test_the_sentence_claims_what_the_intervals_allow(results, words):
    (finding,) = findings(evaluated(results))
    assert all(part in finding.sentence for part in words), finding.sentence


def test_differences_point_the_right_way_whichever_score_came_first():
    (finding,) = findings(evaluated(noisy_results(300, emp=0.5, np=3, tok=1)))
    assert [standing.name for standing in finding.standings] == ["np", "tok", "emp"]
    for standing in finding.standings[1:]:
        assert standing.gap["low"] < standing.gap["value"] < standing.gap["high"] < 0
    assert "np minus emp is +0." in finding.notes[0]
    assert "np minus tok is +0." in finding.notes[0]


def test_scores_that_are_missing_are_noted():
    results = make_results(HALVES, a=range(40), b=[None] * 40, c=[None, *range(39)])
    assert findings(evaluated(results))[0].notes == [
        "No AUC for b: no labelled question has this score.",
        "Only 39 of 40 labelled questions count for c.",
    ]


def test_a_label_with_an_auc_leads():
    results = [
        replace(row, labels={"given": False, "consistency": row.labels["given"]})
        for row in noisy_results(50, a=2)
    ]
    assert [finding.kind for finding in findings(evaluated(results))] == ["consistency", "given"]
