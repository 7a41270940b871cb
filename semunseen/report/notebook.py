"""Runs and results in pandas and in a notebook."""

from typing import Any

from semunseen.evaluation.columns import label_kinds, score_names
from semunseen.records import ResultRow, RunData
from semunseen.report import overview
from semunseen.report.findings import findings
from semunseen.report.spreadsheet import flat_table
from semunseen.report.templating import render

_MOST_QUESTIONS = 10


def result_html(result: ResultRow) -> str:
    return render(
        "notebook_result.html",
        result=result,
        scores=overview.score_lines(result),
        remarks=overview.remarks(result),
    )


def run_html(run: RunData) -> str:
    found = findings(run.metrics)
    name = None if any(finding.standings for finding in found) else overview.ranking_score(run.results)
    return render(
        "notebook_run.html",
        title=overview.run_title(run),
        questions=len(run.results),
        findings=found,
        ranking_score=name,
        least_trusted=overview.least_trusted_first(run.results, name)[:_MOST_QUESTIONS] if name else [],
        remarks=([overview.scale(name)] if name else []) + overview.gaps(run),
    )


def run_dataframe(run: RunData) -> Any:
    """Scores are floats, NaN where missing; labels are nullable booleans."""
    import pandas

    header, rows = flat_table(run.results)
    types = dict.fromkeys(header[header.index("meanings") + 1 :][: len(score_names(run.results))], "float64")
    types |= {f"hallucinated_{kind}": "boolean" for kind in label_kinds(run.results)}
    return pandas.DataFrame(list(rows), columns=header).astype(types)
