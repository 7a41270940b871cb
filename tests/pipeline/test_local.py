from types import SimpleNamespace

from hypothesis import given
from hypothesis import strategies as st

from semunseen import RequestError
from semunseen.pipeline.local import LocalExecutor


def doubled(model, numbers):
    if min(numbers) < 0:
        raise RequestError("negative")
    return [2 * number for number in numbers]


def mapped(numbers, chunk_size, threads, advance=lambda finished: None):
    model = SimpleNamespace(concurrency=threads)
    return LocalExecutor().map(doubled, model, numbers, chunk_size=chunk_size, advance=advance)


@given(st.lists(st.integers(-3, 9), max_size=40), st.integers(1, 8), st.integers(1, 4))
def test_every_item_keeps_its_own_outcome_in_order(numbers, chunk_size, threads):
    counted = []
    outcomes = mapped(numbers, chunk_size, threads, counted.append)
    assert [None if isinstance(each, RequestError) else each for each in outcomes] == [
        None if number < 0 else 2 * number for number in numbers
    ]
    assert sum(counted) == len(numbers)
