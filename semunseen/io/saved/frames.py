"""A DataFrame, or a program's own dicts, as the entries that a file would give."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from semunseen.io.formats.entries import Entry, distinct_names
from semunseen.io.formats.jsonstream import MAX_DEPTH, Number, too_deep
from semunseen.io.formats.names import QUESTION, plain_name
from semunseen.io.saved.envelopes import is_raw
from semunseen.io.saved.sample_columns import SAMPLE_NAMES, STEMS, stem
from semunseen.io.values import is_missing


def is_frame(rows: object) -> bool:
    return hasattr(rows, "itertuples") and hasattr(rows, "columns")


def is_native(row: object) -> bool:
    """Whether a program's row is meant to be in our own layout, rightly or not."""
    if not isinstance(row, Mapping):
        return True
    names = [plain_name(str(key)) for key in row]
    if "samples" in row:
        return "question" in row or not any(name in QUESTION for name in names)
    return not is_raw(row) and not any(
        name in SAMPLE_NAMES or stem(name) in (*STEMS, "answer", "") for name in names
    )


def plain_entries(rows: Iterable[Any]) -> Iterator[Entry]:
    for number, row in enumerate(_frame_rows(rows) if is_frame(rows) else rows, 1):
        yield Entry(where := f"row {number}", _plain(row, where, 0))


def _frame_rows(frame: Any) -> Iterator[dict[str, Any]]:
    """An index that has a name, or is not made of row numbers, is a column too."""
    index = frame.index
    levels = [
        (at, name or "index")
        for at, name in enumerate(index.names)
        if (name or index.get_level_values(at).dtype.kind not in "iu") and name not in frame.columns
    ]
    # A pivot's columns are pairs.
    headings = ["_".join(map(str, name)) if isinstance(name, tuple) else name for name in frame.columns]
    names = distinct_names([str(name) for name in (*headings, *(name for _, name in levels))])
    for place, *cells in frame.itertuples(name=None):
        places = place if index.nlevels > 1 else (place,)
        yield dict(zip(names, [*cells, *(places[at] for at, _ in levels)], strict=True))


def _plain(value: Any, where: str, depth: int) -> Any:
    if type(value) is str:
        return value
    if depth > MAX_DEPTH:
        raise too_deep(where)
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(member, where, depth + 1) for key, member in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(member, where, depth + 1) for member in value]
    if is_missing(value) or type(value).__name__ == "NaTType":
        return None
    return Number(value) if type(value) in (int, float) else value
