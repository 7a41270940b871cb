"""Made-up results and runs, for testing what comes after scoring."""

import numpy as np

from semunseen.evaluation.columns import Columns
from semunseen.evaluation.metrics import evaluate
from semunseen.results import Result, Run

MARKUP = '</script><img src=x onerror="window.ran=1"> [bold red]$x^2$[/] :smile: \x1b[2J{{ 7*7 }} <!--'


def make_result(scores, label=None, **fields):
    defaults = {
        "id": "q",
        "question": "Capital of Peru?",
        "gold": ["Lima"],
        "answer": "Lima",
        "samples": ["Lima", "Cusco", "It is Lima."],
        "clusters": [0, 1, 0],
        "usable": 3,
        "scores": scores,
        "labels": {} if label is None else {"given": bool(label)},
        "status": "ok",
    }
    return Result(**defaults | fields)


def make_results(labels, **columns):
    """A result for each label, with a score from each column."""
    return [
        make_result(
            {name: None if column[row] is None else float(column[row]) for name, column in columns.items()},
            label,
            id=f"q{row}",
            question=f"Question number {row}?",
        )
        for row, label in enumerate(labels)
    ]


def noisy_results(count, seed=0, **strengths):
    """Four in ten are hallucinated; a score is noise plus its strength times the label."""
    random = np.random.default_rng(seed)
    labels = random.random(count) < 0.4
    columns = {name: random.normal(size=count) + strength * labels for name, strength in strengths.items()}
    return make_results(labels, **columns)


def make_run(results, model="flan-t5", dataset="squad", settings=None, **metrics):
    manifest = {
        "format": 1,
        "signature": "made up",
        "command": "run",
        "names": {"model": model, "dataset": dataset},
        "settings": {"inflation": 2.5, "samples": {"observed": 3}, **(settings or {})},
        "models": {"judge": {"judge": "exact"}},
        "adaptations": [],
        "fitted": {},
        "versions": {"semunseen": "0.1.0"},
    }
    cost = {"judge_pairs": 1234, "seconds": {"generation": 75.0, "clustering": 0.25}, "loading_seconds": 3.0}
    extra = {"warnings": [], "labelling": {}, "cost": cost, **metrics}
    return Run(manifest, results, evaluated(results) | extra)


def evaluated(results):
    return evaluate(Columns.of(results), seed=0)


def with_columns(run):
    """The arguments of a report."""
    return run, Columns.of(run.results)
