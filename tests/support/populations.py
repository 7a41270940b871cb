"""Populations of scored answers in which the truth about a threshold is known exactly."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from semunseen.evaluation.calibration import one_row_a_question
from semunseen.evaluation.threshold import safe_threshold
from tests.support.simulated_scores import repeated_questions


class Population(NamedTuple):
    """Equally likely answers: the score of each, and its chance of being a hallucination."""

    scores: np.ndarray
    chances: np.ndarray


def populations():
    rank = (np.arange(10_000) + 0.5) / 10_000
    good = 1 / (1 + np.exp(-9 * (rank - 0.75)))
    return {
        "good score": Population(rank, good),
        "good score, in ties": Population(np.floor(np.maximum(rank, 0.35) * 10), good),
        "fair score": Population(rank, 0.02 + 0.7 * rank**3),
        "lowest scores often wrong": Population(rank, np.where(rank < 0.05, 0.4, good)),
        "useless score, 10.1% wrong": Population(rank, np.full(len(rank), 0.101)),
    }


def simulate(population, labels, trials, max_share=0.1, confidence=0.95, repeats="none"):
    """How often the guarantee breaks, how often there is a threshold, and the mean share accepted."""
    random = np.random.default_rng(0)
    broken = found = accepted = 0
    for _ in range(trials):
        questions, normal = repeated_questions(random, labels, repeats)
        drawn = (ndtr(normal()) * len(population.scores)).astype(int)
        tally = one_row_a_question(
            questions, ndtr(normal()) < population.chances[drawn], population.scores[drawn]
        )
        if threshold := safe_threshold(tally, max_share, confidence):
            passed = population.scores < threshold.below
            found += 1
            accepted += passed.mean()
            broken += population.chances[passed].mean() > max_share
    return broken / trials, found / trials, accepted / trials


def most_acceptable(population, max_share=0.1):
    """The largest share that a threshold could accept if the population were known."""
    shares = np.cumsum(population.chances) / np.arange(1, len(population.chances) + 1)
    ends_a_tie = np.diff(population.scores, append=np.inf) > 0
    return (np.flatnonzero((shares <= max_share) & ends_a_tie).max(initial=-1) + 1) / len(shares)
