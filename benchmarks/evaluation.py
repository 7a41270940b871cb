"""Do the intervals and the calibrated threshold keep their promises, and what does a large report cost?

python -m benchmarks.evaluation intervals|guarantee|large
"""

import argparse
import resource
import time
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from semunseen.report.files import report_files
from semunseen.report.findings import findings
from tests.support.populations import most_acceptable, populations, simulate
from tests.support.runs import evaluated, make_run, noisy_results, with_columns


def intervals(trials=1000, true_auc=0.85):
    """Five independent scores that are equally good, so that any lead is a false one."""
    strength = NormalDist().inv_cdf(true_auc) * 2**0.5
    print("| questions | AUC interval holds the truth | a paired interval leaves out 0 | a lead is claimed |")
    for questions in (12, 40, 200):
        covered, differing, leads = [], [], []
        for seed in range(trials):
            metrics = evaluated(noisy_results(questions, seed, **dict.fromkeys("abcde", strength)))
            aucs, pairs = metrics["auc"]["given"].values(), metrics["differences"]["given"]
            covered += [auc["low"] <= true_auc <= auc["high"] for auc in aucs if auc["low"] is not None]
            differing += [pair["low"] is not None and not pair["low"] <= 0 <= pair["high"] for pair in pairs]
            leads.append("detects best" in findings(metrics)[0].sentence)
        print(f"| {questions} | {np.mean(covered):.1%} | {np.mean(differing):.1%} | {np.mean(leads):.1%} |")


def guarantee(trials=2000):
    print("| population | broken, at worst | accepted at 100 labels | 200 | 500 | 2,000 | best possible |")
    for name, population in populations().items():
        broken, _, accepted = zip(
            *(simulate(population, n, trials) for n in (100, 200, 500, 2000)), strict=True
        )
        shares = " | ".join(f"{share:.0%}" for share in (*accepted, most_acceptable(population)))
        print(f"| {name} | {max(broken):.1%} | {shares} |")


def large(questions=100_000):
    results = [
        replace(
            row,
            samples=[f"Answer {number % 4} to {row.id}" for number in range(10)],
            clusters=[number % 4 for number in range(10)],
            usable=10,
            labels={**row.labels, "correctness": row.labels["given"] != row.id.endswith("7")},
        )
        for row in noisy_results(questions, emp=1, tok=1, np=1, pooled=1, risk=1.5)
    ]
    run = _measured("evaluation of 5 scores and 2 labels", make_run, results)
    files = _measured("report.html and roc.png", lambda run: report_files(*with_columns(run)), run)
    print(f"report.html: {len(files['report.html']) / 1e6:.1f} MB")


def _measured(name, work, argument):
    def peak_megabytes():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    start, before = time.process_time(), peak_megabytes()
    outcome = work(argument)
    print(f"{name}: {time.process_time() - start:.1f} CPU s, peak memory +{peak_megabytes() - before:.0f} MB")
    return outcome


if __name__ == "__main__":
    parts = {part.__name__: part for part in (intervals, guarantee, large)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parts[parser.parse_args().part]()
