"""Run a stage in this process, in as many threads as its model allows."""

import threading
import time
from collections.abc import Callable, Sequence

from semunseen.errors import RequestError
from semunseen.execution import In, Model, Out, Work
from semunseen.progress import Advance

_GLANCE_SECONDS, _GRACE_SECONDS = 0.2, 3


class LocalExecutor:
    def map(
        self,
        work: Work[Model, In, Out],
        model: Model,
        items: Sequence[In],
        *,
        chunk_size: int,
        advance: Advance,
    ) -> list[Out | RequestError]:
        finished: dict[int, list[Out | RequestError]] = {}

        def do_chunk(start: int) -> None:
            finished[start] = _apart(work, model, items[start : start + chunk_size])
            with counting:
                advance(len(finished[start]))

        counting = threading.Lock()
        starts = range(0, len(items), chunk_size)
        if model.concurrency > 1:
            _in_threads(do_chunk, starts, model.concurrency)
        else:
            for start in starts:
                do_chunk(start)
        return [outcome for start in starts for outcome in finished[start]]

    def close(self) -> None:
        """There is nothing to release."""


def _apart(work: Work[Model, In, Out], model: Model, chunk: Sequence[In]) -> list[Out | RequestError]:
    """Halve a failing chunk until the failure belongs to one item. What was done meanwhile is cached."""
    try:
        return list(work(model, chunk))
    except RequestError as failure:
        if len(chunk) == 1:
            return [RequestError(str(failure))]
    half = len(chunk) // 2
    return _apart(work, model, chunk[:half]) + _apart(work, model, chunk[half:])


def _in_threads(task: Callable[[int], None], arguments: Sequence[int], threads: int) -> None:
    """Like `ThreadPoolExecutor.map`, whose threads would hold up an exit until their requests end."""
    waiting = iter(arguments)
    taking = threading.Lock()
    errors: list[BaseException] = []

    def serve() -> None:
        try:
            while not errors:
                with taking:
                    argument = next(waiting, None)
                if argument is None:
                    return
                task(argument)
        except BaseException as error:
            errors.append(error)

    pool = [threading.Thread(target=serve, daemon=True) for _ in range(min(threads, len(arguments)))]
    try:
        for thread in pool:
            thread.start()
        _wait(pool, errors)
    except KeyboardInterrupt as interrupt:
        errors.append(interrupt)
        raise
    if errors:
        raise errors[0]


def _wait(pool: Sequence[threading.Thread], errors: Sequence[BaseException]) -> None:
    for thread in pool:
        while thread.is_alive() and not errors:
            thread.join(_GLANCE_SECONDS)
    # After an error, replies already paid for get a short while to arrive and be stored.
    deadline = time.monotonic() + _GRACE_SECONDS
    for thread in pool:
        thread.join(max(0, deadline - time.monotonic()))
