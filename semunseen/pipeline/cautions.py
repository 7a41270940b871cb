"""Warnings about a whole run whose scores may mislead."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from semunseen.records import OK, Record, ResultRow

log = logging.getLogger(__name__)


def warn_about(rows: Sequence[Record], results: Sequence[ResultRow]) -> None:
    scored = [result for result in results if result.status == OK]
    if scored and all(len(set(result.samples)) == 1 for result in scored):
        log.warning(
            "Every question's samples are all identical, so sampling may be off. Check that the model "
            "samples at a temperature above 0, and that it does not reuse one seed."
        )
    drawn = sum(len(row.samples) for row in rows)
    cut_off = sum(sample.finish in ("length", "thinking") for row in rows for sample in row.samples)
    if cut_off > drawn / 10:
        log.warning(
            "%d of %d samples ran out of tokens. Raise the token limit, model.max_new_tokens.", cut_off, drawn
        )
    for name in scored[0].scores if scored else ():
        if missing := sum(result.scores[name] is None for result in scored):
            log.warning(
                "%s is null for %d of %d scored questions, which lack what it needs%s.",
                name,
                missing,
                len(scored),
                ": token log-probabilities" if name in ("tok", "predictive-entropy", "perplexity") else "",
            )


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """The warnings that the package logs in this context."""
    messages: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.getMessage() not in messages:
                messages.append(record.getMessage())

    package, collector = logging.getLogger("semunseen"), Collector(logging.WARNING)
    package.addHandler(collector)
    try:
        yield messages
    finally:
        package.removeHandler(collector)
