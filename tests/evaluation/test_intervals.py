import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import roc_auc_score

from semunseen.evaluation.intervals import LabelledRows
from tests.support.simulated_scores import REPEATS, SHAPES, coverage, draw


@pytest.mark.parametrize("shape", SHAPES)
def test_the_auc_is_scikit_learns_and_the_simulations_truth(shape):
    questions, labels, (scores,) = draw(np.random.default_rng(0), 20_000, 0.3, [0.9], shape, "unequal")
    value = LabelledRows(labels, questions).auc(scores).value
    assert value == pytest.approx(roc_auc_score(labels, scores))
    assert value == pytest.approx(0.9, abs=0.006)


def test_the_variance_is_that_of_resampling_whole_questions():
    random = np.random.default_rng(0)
    questions, labels, (scores,) = draw(random, 150, 0.4, [0.75], "ties", "unequal")
    weights = random.multinomial(150, np.full(150, 1 / 150), size=600)[:, questions]
    resampled = [roc_auc_score(labels, scores, sample_weight=line) for line in weights]
    influences = LabelledRows(labels, questions).auc(scores).influences
    assert np.linalg.norm(influences) == pytest.approx(np.std(resampled), rel=0.1)


@pytest.mark.parametrize("flawless", [0, 1])
def test_a_flawless_ranking_gets_newcombes_interval(flawless):
    labels = np.arange(40) < 17
    rows = LabelledRows(labels, np.arange(40))
    ends = rows.interval(rows.auc(1.0 * (labels == flawless)))
    true = ends[1 - flawless]
    variance = true * (1 - true) * (1 + 19 * (1 - true) / (2 - true) + 19 * true / (1 + true)) / (17 * 23)
    assert ends[flawless] == flawless
    assert abs(flawless - true) == pytest.approx(stats.t.ppf(0.975, 38) * variance**0.5)
    assert 0.1 < abs(flawless - true) < 0.12


def test_near_one_the_interval_follows_the_ranking():
    rows = LabelledRows(np.arange(40) >= 23, np.arange(40))
    scores = [np.where(np.arange(40) == 23, 22.5 - misranked, np.arange(40)) for misranked in (0, 3, 7, 14)]
    lows, highs = np.transpose([rows.interval(rows.auc(line)) for line in scores])
    assert (np.diff(lows) < 0).all()
    assert (np.diff(highs) < 0).all()


@pytest.mark.parametrize("repeats", REPEATS)
@pytest.mark.parametrize(
    ("count", "share", "auc", "shape", "widest"),
    [(40, 0.4, 0.99, "ties", 0.17), (150, 0.1, 0.95, "confident errors", 0.2), (60, 0.4, 0.7, "normal", 0.3)],
)
def test_intervals_hold_the_truth(count, share, auc, shape, widest, repeats):
    found = coverage(count, share, auc, shape, repeats, trials=200, seed=0)
    assert found.held > 0.9
    assert np.mean(found.paired) > 0.9
    assert found.width < widest
