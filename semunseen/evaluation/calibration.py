"""From a labelled run to a probability for each score, and a threshold with a guarantee."""

import logging
from itertools import pairwise
from math import ceil, inf
from typing import Any

import numpy as np
from scipy.optimize import isotonic_regression

from semunseen.errors import InputError, unknown
from semunseen.evaluation import threshold
from semunseen.evaluation.columns import Columns, Flags, Floats, Integers
from semunseen.evaluation.tally import Tally
from semunseen.io.calibration_file import Extraction

_log = logging.getLogger(__name__)


def calibrate(
    manifest: dict[str, Any],
    columns: Columns,
    *,
    score: str,
    kind: str | None,
    max_share: float,
    confidence: float,
) -> dict[str, Any]:
    """The fields of a calibration file. Without `kind`, the labels closest to truth are used."""
    for flag, value in (("--max-share", max_share), ("--confidence", confidence)):
        if not 1e-6 <= value < 1:
            raise InputError(f"{flag} must lie between 0 and 1, as 0.1 or 0.95 does; it is {value:g}.")
    kind = _chosen_kind(list(columns.labels), kind)
    if score not in columns.scores:
        raise InputError(f"{unknown('score', score, list(columns.scores))} Name one with --score.")
    used = columns.having(kind, score)
    if not used.any():
        raise InputError(f"No question with a {kind} label has a {score} score. Choose another with --score.")
    tally = one_row_a_question(
        columns.questions[used], columns.labels[kind][used] == 1, columns.scores[score][used]
    )
    labelled, hallucinated = int(tally.sizes.sum()), int(tally.hallucinated.sum())
    if labelled < used.sum():
        _log.warning(
            f"Distinct questions among the {used.sum():,} labelled answers: {labelled:,}. The calibration "
            "rests on one answer to each, and its guarantee counts each question once."
        )
    safe = threshold.safe_threshold(tally, max_share, confidence)
    if safe is None:
        _log.warning(_why_no_threshold(tally, max_share, confidence))
    if hallucinated in (0, labelled):
        _log.warning("All the labels are the same, so the probability is the same for every score.")
    if kind == "consistency":
        _log.warning("The consistency label is not truth: the guarantee covers inconsistent answers only.")
    settings = manifest["settings"]
    return {
        "score": score,
        "label": kind,
        "max_share": max_share,
        "confidence": confidence,
        "labelled": labelled,
        "hallucinated": hallucinated,
        "threshold": safe and {**vars(safe), "below": None if safe.below == inf else safe.below},
        "curve": probability_curve(tally),
        "judge": manifest["models"]["judge"],
        "samples": np.unique(columns.samples[used]).tolist(),
        "inflation": settings.get("estimator", {}).get("np", {}).get("inflation", settings["inflation"]),
        "fitted": manifest["fitted"],
        "extract": Extraction.of(settings).model_dump(),
    }


def one_row_a_question(questions: Integers, labels: Flags, scores: Floats) -> Tally:
    """Independent rows, as the guarantee needs. A question's hash is the lot that picks among its repeats."""
    order = np.lexsort((labels, scores, questions))
    hashes, first, repeats = np.unique(questions[order], return_index=True, return_counts=True)
    picked = order[first + hashes % repeats]
    return Tally.of(labels[picked], scores[picked])


def _chosen_kind(kinds: list[str], kind: str | None) -> str:
    if not kinds:
        raise InputError(
            "This run has no labels to calibrate on. Score a file that has gold answers or a "
            "'hallucinated' column, and calibrate on that run."
        )
    if kind is not None and kind not in kinds:
        raise unknown("kind of label", kind, kinds)
    return kind or kinds[0]


def probability_curve(tally: Tally) -> list[tuple[float, float]]:
    """Points (score, chance of a hallucination) to interpolate between, by centred isotonic regression.

    Each step of the fit gets half an answer of either class, so that a few rows never give a probability
    near 0 or 1. Steps that this puts out of order are merged.
    """
    steps = isotonic_regression(tally.hallucinated / tally.sizes, weights=tally.sizes).blocks
    sizes = np.add.reduceat(tally.sizes, steps[:-1]) + 1
    hallucinated = np.add.reduceat(tally.hallucinated, steps[:-1]) + 0.5
    fit = isotonic_regression(hallucinated / sizes, weights=sizes)
    curve = []
    for first, after in pairwise(fit.blocks):
        scores, weights = (column[steps[first] : steps[after]] for column in (tally.values, tally.sizes))
        centre = np.average(scores, weights=weights).clip(scores[0], scores[-1])
        curve.append((float(centre), float(fit.x[first])))
    return curve


def _why_no_threshold(tally: Tally, max_share: float, confidence: float) -> str:
    labels = int(tally.sizes.sum())
    fewest = threshold.fewest_labels(max_share, 1 - confidence)
    needed = threshold.labels_needed(tally, max_share, confidence)
    goal = f"at most {max_share * 100:g}% hallucinations with {confidence * 100:g}% confidence"
    if labels < fewest:
        reason = f"Too few labels to guarantee {goal}: there are {labels:,}, and it takes at least {fewest:,}"
        reason += f" (about {needed:,} at the rates seen here)." if needed and needed > fewest else "."
    elif needed:
        reason = f"Too few labels to guarantee {goal}: there are {labels:,}, and at the rates seen here it "
        reason += f"takes about {needed:,}."
    else:
        reason = f"Cannot guarantee {goal}: even the lowest scores have too many hallucinations."
    looser = (percent / 100 for percent in range(ceil(max_share * 100), 51))
    possible = next((share for share in looser if threshold.safe_threshold(tally, share, confidence)), None)
    hint = f" These labels would support --max-share {possible:g}." if possible else ""
    return f"{reason}{hint} The calibration gives probabilities, but accepts no answer."
