"""How well `extract=auto` finds answers in real chains of thought, and how fast, through `Detector`.

The rules were written with the first half of each file in view (every other row, where AUC is measured).
"""

import argparse
import json
import logging
import re
import time
from collections import Counter
from itertools import compress
from pathlib import Path
from statistics import fmean

from scipy.stats import entropy
from sklearn.metrics import roc_auc_score

from semunseen import Detector
from semunseen.values import same_value

FIELDS = ("id", "question", "choices", "gold", "samples", "answer")


def scored(rows, extract="auto"):
    """A row with one reply gets it as both its samples. The authors' own readings are left out."""
    native = [{"samples": [row.get("answer")] * 2} | {k: row[k] for k in FIELDS if k in row} for row in rows]
    return Detector(
        "exact", extract=extract, estimators=["emp", "risk"], settings={"cache": False}
    ).score_many(native)


def aucs(rows, results):
    """A question without scores counts as the least trustworthy."""
    labels = [row["hallucinated"] for row in rows]
    columns = {
        name: [9 if r.scores[name] is None else r.scores[name] for r in results] for name in ("emp", "risk")
    }
    return ", ".join(f"{name} {roc_auc_score(labels, scores):.3f}" for name, scores in columns.items())


def exams(rows):
    start = time.process_time()
    results = scored(rows)
    milliseconds = 1000 * (time.process_time() - start) / len(rows)
    theirs = [entropy(list(Counter(row["finals"]).values())) for row in rows]
    same = fmean(
        r.labels.get("correctness") == row["hallucinated"] for row, r in zip(rows, results, strict=True)
    )
    return (
        f"AUC {aucs(rows, results)}; of the authors' letters "
        f"{roc_auc_score([row['hallucinated'] for row in rows], theirs):.3f}; with extract=none "
        f"{aucs(rows, scored(rows, 'none'))}; their label {same:.1%}; {milliseconds:.1f} CPU ms a question"
    )


def letters(rows):
    """The authors also give a letter to some replies that state none, such as I for "I cannot answer"."""
    rows = [row for row in rows if row["final"]]
    same = [r.extracted_answer == row["final"] for row, r in zip(rows, scored(rows), strict=True)]
    stated = list(compress(same, (re.search(r"answer is \(?[A-J]\b", row["answer"]) for row in rows)))
    return (
        f"the authors' letter in {fmean(same):.1%} of {len(same)}, and in {fmean(stated):.1%} of the "
        f"{len(stated)} that say 'the answer is X'"
    )


def verdicts(rows):
    def agreement(given):
        pairs = zip(given, scored(given), strict=True)
        return fmean(r.labels.get("correctness") == (not row["correct"]) for row, r in pairs)

    unmarked = [
        row | {"answer": row["answer"].rpartition("\nA:")[0]} for row in rows if "\nA:" in row["answer"]
    ]
    return (
        f"the authors' verdict in {agreement(rows):.1%}; without the line 'A: …', {agreement(unmarked):.1%}"
    )


def json_replies(rows):
    start = time.process_time()
    results = scored(rows)
    milliseconds = 1000 * (time.process_time() - start) / len(rows)
    answers = [(answer, r.gold[0]) for r in results for answer in r.extracted]
    found = fmean(answer is not None for answer, _ in answers)
    right = fmean(bool(answer and same_value(answer, gold)) for answer, gold in answers)
    return f"an answer in {found:.1%}, the gold in {right:.1%}; {milliseconds:.1f} CPU ms a question"


def short_answers(rows):
    return f"AUC {aucs(rows, scored(rows))}; with extract=none {aucs(rows, scored(rows, 'none'))}"


def paragraphs(rows):
    pairs = [pair for r in scored(rows) for pair in zip(r.extracted, r.raw_samples or r.samples, strict=True)]
    return f"{sum(answer == reply for answer, reply in pairs)} of {len(pairs)} left whole"


MEASURES = {
    "reasoning/mcq_gpt35.jsonl": exams,
    "reasoning/mmlu_pro.jsonl": letters,
    "reasoning/gsm8k_solutions.jsonl": verdicts,
    "reasoning/math_json.jsonl": json_replies,
    "samples/triviaqa_llama13b.jsonl": short_answers,
    "samples/nq_sac3.jsonl": short_answers,
    "long/wikibio.jsonl": paragraphs,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds reasoning/, samples/ and long/")
    parser.add_argument("--part", choices=("seen", "unseen", "all"), default="unseen")
    parser.add_argument("--only", default="", help="measure only the files whose names contain this")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    scored([{"answer": r"\boxed{\sqrt{2}}"}])  # so that no import is timed
    for name, measure in MEASURES.items():
        if arguments.only in name:
            rows = list(map(json.loads, (arguments.data / name).read_text(encoding="utf-8").splitlines()))
            half = len(rows) // 2
            alternate = measure in (exams, short_answers)
            seen, unseen = (rows[::2], rows[1::2]) if alternate else (rows[:half], rows[half:])
            print(f"{name}: {measure({'seen': seen, 'unseen': unseen, 'all': rows}[arguments.part])}")


if __name__ == "__main__":
    main()
