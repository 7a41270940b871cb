import csv
import io
import re

import pytest
from markdown_it import MarkdownIt

from semunseen.errors import InputError
from semunseen.report.comparison import FailedRun, comparison_table
from tests.support.runs import make_results, make_run, noisy_results

RESULTS = noisy_results(200, emp=0.5, np=3)


@pytest.mark.parametrize("format", ["text", "html", "markdown", "latex"])
def test_every_format_has_aucs_intervals_and_what_is_missing(format):
    runs = [
        make_run(RESULTS),
        make_run(make_results([None], emp=[0]), dataset="unlabelled"),
        make_run(make_results([0], emp=[0]), dataset="easy"),
    ]
    table = comparison_table(runs, format, failed=[FailedRun("llama", "nq", "the model is gated")])
    auc = runs[0].metrics["auc"]["given"]["emp"]
    assert re.search(rf"{auc['value']:.3f}.*\[{auc['low']:.3f}, {auc['high']:.3f}\]", table, re.S)
    for note in ("llama, nq: failed: the model is gated", "unlabelled: no labels", "only one class"):
        assert note in table


def test_only_a_clear_lead_gets_a_dagger():
    assert "**†" in comparison_table([make_run(RESULTS)], "markdown")
    close = comparison_table([make_run(noisy_results(100, a=1.5, b=1.5))], "markdown")
    assert close.count("**") == 2
    assert "†" not in close


def test_a_score_on_few_rows_is_shown_but_not_marked():
    results = make_results([0, 1] * 20, a=[0, 1] * 19 + [1, 0], tok=[0, 1] + [None] * 38)
    table = comparison_table([make_run(results)], "markdown")
    assert re.search(r"\| \*\*0\.950 [^|]*\| 1\.000 ", table)
    assert "Measured on 40 answers. Not compared: tok" in table


def test_runs_of_one_cell_are_told_apart():
    def variants(*settings):
        table = comparison_table([make_run(RESULTS, settings=changes) for changes in settings], "csv")
        return [row["run"] for row in csv.DictReader(io.StringIO(table)) if row["score"] == "np"]

    assert variants({"seed": 0, "out": "a"}, {"seed": 1, "out": "b"}) == ["seed=0", "seed=1"]
    assert variants({}, {}) == ["#1", "#2"]
    judges = [{"judge": {"_target_": name}, "choices": {"judge": name}} for name in ("nli", "exact")]
    assert variants(*judges) == ["judge=nli", "judge=exact"]


def test_many_scores_are_split_to_fit_a_terminal():
    table = comparison_table([make_run(noisy_results(50, **{f"s{n}": 1 for n in range(19)}))], "text")
    assert len(re.findall(r"\[\d", table)) == 19
    assert max(map(len, table.splitlines())) <= 110


def test_names_stay_text():
    runs = [make_run(RESULTS, model="=a_b|*c*", dataset=r"<b>\input{x} 5%")]
    rendered = MarkdownIt("commonmark").enable("table").render(comparison_table(runs, "markdown"))
    assert "<td>=a_b|*c*</td>\n<td>&lt;b&gt;\\input{x} 5%</td>" in rendered
    assert r"\textbackslash{}input\{x\} 5\%" in comparison_table(runs, "latex")
    assert "<b>" not in comparison_table(runs, "html")
    assert ",'=a_b" in comparison_table(runs, "csv")


def test_a_sweep_in_which_everything_failed_says_so():
    assert comparison_table([], "text", failed=[FailedRun("a", "b", "no key")]) == "a, b: failed: no key\n"


def test_a_misspelt_format_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'latex'"):
        comparison_table([], "latx")
