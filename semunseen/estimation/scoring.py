"""Call the estimators on one record. An exception in one costs only its own score."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from semunseen.errors import RunError
from semunseen.plugins import contracts
from semunseen.plugins.component import Component
from semunseen.records import Failure, Record

# Each name's component, and the object to score with: for one that has `fit`, what `with_state` gave.
Estimators = Mapping[str, tuple[Component, Any]]


def estimate(estimators: Estimators, record: Record) -> Record:
    scores, details, gaps = dict(record.scores), dict(record.details), list(record.gaps)
    for name, (component, estimator) in estimators.items():
        score: object = None
        figures: object = {}
        try:
            with component.turn:
                score = estimator.score(record.evidence)
                figures = estimator.details(record.evidence) if hasattr(estimator, "details") else {}
        except Exception as error:
            gaps.append(failure_of(name, component, error))
        scores[name] = contracts.score(component, score)
        details |= contracts.figures(component, figures)
    return replace(record, scores=scores, details=details, gaps=tuple(gaps))


def failure_of(name: str, component: Component, error: Exception) -> Failure:
    """Raises the error again where it is ours, or is meant to stop the run."""
    if component.built_in or isinstance(error, RunError):
        raise error
    return Failure(f"estimator {name}", "exception", component.blame(error))
