"""What the plots show, apart from how they are drawn."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from semunseen.evaluation import curves
from semunseen.evaluation.columns import Columns, Floats
from semunseen.report.findings import Finding
from semunseen.report.wording import number

MOST_LINES = 6
_MOST_POINTS = 400
_BINS = 12


@dataclass(frozen=True)
class Line:
    """`colour` numbers the lines of a plot by name, so that a score keeps its colour from plot to plot."""

    name: str
    colour: int
    area: str
    points: list[tuple[float, float]]


@dataclass(frozen=True)
class Plot:
    """Curves in the unit square. `chance` is the straight line that a useless score would follow."""

    title: str
    x_label: str
    y_label: str
    lines: list[Line]
    chance: tuple[tuple[float, float], tuple[float, float]]


@dataclass(frozen=True)
class Distribution:
    """The share of each class in equal bins of a score, from `low` to `high`."""

    name: str
    low: float
    high: float
    sound: list[float]
    hallucinated: list[float]


@dataclass(frozen=True)
class Charts:
    """The plots of one finding. The curves are those of its `MOST_LINES` best scores."""

    roc: Plot
    rejection: Plot
    distributions: list[Distribution]


def charts(columns: Columns, finding: Finding) -> Charts:
    """The plots of a finding that has at least one AUC."""
    names = [standing.name for standing in finding.standings]
    rows = columns.having(finding.kind)
    labels = columns.labels[finding.kind][rows] == 1
    tallies = {name: curves.Tally.of(labels, columns.scores[name][rows]) for name in names}
    best, drawn = tallies[names[0]], names[:MOST_LINES]
    accuracy = float(best.sound.sum() / best.sizes.sum())

    def lines(
        curve: Callable[[curves.Tally], tuple[Floats, Floats]], area: Callable[[curves.Tally], float]
    ) -> list[Line]:
        return [
            Line(
                name, sorted(drawn).index(name), number(area(tallies[name])), _thinned(*curve(tallies[name]))
            )
            for name in drawn
        ]

    return Charts(
        Plot(
            "ROC curve",
            "sound answers flagged",
            "hallucinations caught",
            lines(curves.roc_curve, curves.auc),
            ((0, 0), (1, 1)),
        ),
        Plot(
            "Rejection curve",
            "answers rejected, highest score first",
            "accuracy of the rest",
            lines(curves.rejection_curve, curves.aurac),
            ((0, accuracy), (1, accuracy)),
        ),
        [_distribution(name, tally) for name, tally in tallies.items()],
    )


def _thinned(x: Floats, y: Floats) -> list[tuple[float, float]]:
    """Points at even steps along the curve, with both ends of any longer stretch."""
    travelled = np.cumsum(np.hypot(np.diff(x, prepend=x[0]), np.diff(y, prepend=y[0])))
    after = travelled.searchsorted(np.linspace(0, travelled[-1], _MOST_POINTS))
    kept = np.unique(np.concatenate([after - 1, after, [len(x) - 1]]).clip(0, len(x) - 1))
    return list(zip(x[kept].tolist(), y[kept].tolist(), strict=True))


def _distribution(name: str, tally: curves.Tally) -> Distribution:
    low, high = float(tally.values[0]), float(tally.values[-1])
    bins = np.minimum(((tally.values - low) / (high - low or 1) * _BINS).astype(int), _BINS - 1)
    sound, hallucinated = (
        (np.bincount(bins, weights=counts, minlength=_BINS) / counts.sum()).tolist()
        for counts in (tally.sound, tally.hallucinated)
    )
    return Distribution(name, low, high, sound, hallucinated)
