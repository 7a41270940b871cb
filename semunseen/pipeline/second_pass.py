"""What needs the whole run: the labeller, and the estimators that have `fit`."""

import logging
from collections.abc import Sequence
from typing import Any

from semunseen.errors import RunError
from semunseen.estimation.scoring import Estimators, failure_of
from semunseen.pipeline.components import Components
from semunseen.plugins import contracts
from semunseen.plugins.component import Component
from semunseen.records import Evidence, Failure

log = logging.getLogger(__name__)


def label(labeller: Component | None, rows: Sequence[Evidence]) -> tuple[list[bool | None], dict[str, Any]]:
    """A label for each row, and the labeller's own summary under its kind."""
    if not (labeller and rows):
        return [None] * len(rows), {}
    kind, rows = labeller.instance.kind, _as_wanted(labeller, rows)
    labels = contracts.labels(labeller, rows)
    if None in labels:
        log.warning("%d of %d questions could not be given a %s label.", labels.count(None), len(rows), kind)
    if not labeller.offers("summary"):
        return labels, {}
    return labels, {kind: contracts.figures(labeller, labeller.call("summary", RunError, rows))}


def fit(components: Components, rows: Sequence[Evidence]) -> tuple[Estimators, dict[str, Any], list[Failure]]:
    """The estimators to score with, their states, and the failures of those that could not be fitted."""
    frozen = components.calibration.fitted if components.calibration else {}
    estimators, states, failures = {}, {}, []
    for name, component in components.estimators.items():
        if not (rows and component.offers("fit")):
            continue
        with component.turn:
            try:
                learnt = (
                    frozen[name] if name in frozen else component.instance.fit(_as_wanted(component, rows))
                )
            except Exception as error:
                failures.append(failure_of(name, component, error))
                continue
            state = contracts.state(component, learnt)
            try:
                estimators[name], states[name] = (component, component.instance.with_state(state)), state
            except Exception as error:
                failures.append(failure_of(name, component, error))
    return estimators, states, failures


def _as_wanted(component: Component, rows: Sequence[Evidence]) -> Sequence[Evidence]:
    """A list in memory, unless the component says that it can do with rows read from disk at each use."""
    return rows if getattr(component.instance, "streams_rows", False) else list(rows)
