"""How well `risk` ranks hallucinations in labelled runs, against EMP, and whether its weights matter.

    python -m benchmarks.risk RUNS/triviaqa RUNS/nq RUNS/squad

The shipped weights are round numbers. For comparison, each run is also scored with weights that a logistic
regression fits to the other runs.
"""

import argparse
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression

from semunseen.estimation.counts import Empirical
from semunseen.estimation.risk import Agreement, Risk, agreement
from semunseen.evaluation.columns import Columns
from semunseen.evaluation.metrics import evaluate
from semunseen.records import Evidence, Question, ResultRow, Sample
from semunseen.text import canonical


def read_scored(folder):
    lines = (folder / "results.jsonl").read_bytes().splitlines()
    return [result for result in (ResultRow(**json.loads(line)) for line in lines) if result.usable]


def evidence(result):
    usable = [index for index, cluster in enumerate(result.clusters) if cluster is not None]
    return Evidence(
        Question(result.id, result.question),
        result.answer or "",
        tuple(Sample(result.samples[index]) for index in usable),
        tuple(result.clusters[index] for index in usable),
        len(result.samples),
    )


def clustered_by_text(row):
    numbers = {}
    clusters = tuple(numbers.setdefault(canonical(sample.text), len(numbers)) for sample in row.samples)
    return replace(row, clusters=clusters)


def fitted_weights(runs):
    """Weights for the parts of `risk`, from every label of these runs, each run counting equally."""
    examples = [
        (agreement(evidence(result)), label, 1 / len(run) / len(result.labels))
        for run in runs
        for result in run
        for label in result.labels.values()
    ]
    parts, labels, shares = map(np.array, zip(*examples, strict=True))
    weights = -LogisticRegression().fit(parts, labels, sample_weight=shares / shares.mean()).coef_[0]
    return weights / np.abs(weights).sum()


def rescored(result, weights):
    row = evidence(result)
    by_text, parts = clustered_by_text(row), agreement(row)
    scores = {
        "risk": Risk().score(row),
        "emp": Empirical().score(row),
        "weights fitted elsewhere": round(-float(weights @ parts), 10),
        "risk, exact": Risk().score(by_text),
        "emp, exact": Empirical().score(by_text),
        **{f"{name} alone": round(-part, 10) for name, part in parts._asdict().items()},
    }
    return replace(result, scores=scores)


def measure(runs):
    """For each run and kind of label, the cells of its column in the table."""
    columns = {}
    for name, run in runs.items():
        weights = fitted_weights([runs[other] for other in runs if other != name])
        metrics = evaluate(Columns.of(rescored(result, weights) for result in run), seed=0)
        for kind, aucs in metrics["auc"].items():
            gain = metrics["differences"][kind][0]
            if gain["value"] is None:
                raise SystemExit(f"{name} has no AUC: its {kind} labels are all the same.")
            columns[f"{name}, {kind}"] = {
                "risk − emp": "{value:+.3f} ({low:+.3f}, {high:+.3f})".format(**gain),
                **{score: f"{auc['value']:.3f}" for score, auc in aucs.items()},
                "fitted " + ", ".join(Agreement._fields): ", ".join(f"{weight:.2f}" for weight in weights),
            }
    return columns


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("runs", nargs="+", type=Path, help="run folders with different names")
    runs = {folder.name: read_scored(folder) for folder in parser.parse_args(arguments).runs}
    if len(runs) < 2:
        parser.error("give at least two runs: each is measured with weights fitted to the others")
    columns = measure(runs)
    print("| AUC | " + " | ".join(columns) + " |\n" + "| --- " * (len(columns) + 1) + "|")
    for row in next(iter(columns.values())):
        print(f"| {row} | " + " | ".join(column[row] for column in columns.values()) + " |")


if __name__ == "__main__":
    main()
