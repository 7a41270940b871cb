"""The first pass in this process."""

from collections.abc import Iterator, Sequence

from pydantic import PositiveInt

from semunseen.pipeline.first_pass import FirstPass
from semunseen.progress import Advance
from semunseen.records import Record


class LocalExecutor:
    def __init__(self, *, batch_size: PositiveInt | None = None) -> None:
        self._batch_size = batch_size

    def map(self, first_pass: FirstPass, records: Sequence[Record], advance: Advance) -> Iterator[Record]:
        """Each record after the steps, in order."""
        size = self._batch_size or first_pass.batch_size
        for start in range(0, len(records), size):
            yield from first_pass.process(records[start : start + size], advance)

    def close(self) -> None:
        """There is nothing to release."""
