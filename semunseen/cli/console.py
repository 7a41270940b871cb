"""The terminal: results on standard output, progress bars and warnings on standard error."""

import logging
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from semunseen.progress import Advance
from semunseen.report.plain import printable

_SECONDS_BETWEEN_LINES = 15


def say(message: str) -> None:
    """Write a message for the person at the terminal, leaving standard output to results."""
    sys.stderr.write(printable(message, keep_lines=True) + "\n")


def write_utf8(pieces: Iterable[str]) -> None:
    """Write data to standard output the same way under any locale."""
    sys.stdout.flush()
    sys.stdout.buffer.writelines(piece.encode(errors="backslashreplace") for piece in pieces)
    sys.stdout.buffer.flush()


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    table = Table(*(Column(title, overflow="fold") for title in header), box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*map(printable, row))
    Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 160).print(
        table
    )


class WarningHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        say(prefix + self.format(record))


@contextmanager
def progress_bar(description: str, total: int) -> Iterator[Advance]:
    """A bar with the time left; in a log file, a line now and then."""
    if not sys.stderr.isatty():
        yield _progress_lines(description, total)
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    columns = (
        TextColumn("{task.description:<12}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(elapsed_when_finished=True),
    )
    with Progress(*columns, console=Console(stderr=True), speed_estimate_period=600) as bar:
        task = bar.add_task(description, total=total)
        yield lambda finished: bar.advance(task, finished)
        # Fractions of a question need not add up to the whole.
        bar.update(task, completed=total)


def _progress_lines(description: str, total: int) -> Advance:
    start = last_line = time.monotonic()
    done = 0.0

    def advance(finished: float) -> None:
        nonlocal done, last_line
        done += finished
        now = time.monotonic()
        if done and now - last_line >= _SECONDS_BETWEEN_LINES:
            last_line = now
            left = timedelta(seconds=round((now - start) * (total - done) / done))
            say(f"{description}: {done:.0f}/{total}, {left} left")

    return advance
