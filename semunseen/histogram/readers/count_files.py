"""A histogram from a file: counts, a table of category and count, a fingerprint, raw labels, or text."""

import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from statistics import median

from semunseen.errors import InputError, unknown
from semunseen.histogram import Fingerprint
from semunseen.histogram.readers.corpus import count_words
from semunseen.histogram.readers.count_tables import (
    CATEGORY_NAMES,
    COUNT_NAMES,
    HOW_MANY_NAMES,
    INDEX_NAMES,
    Table,
    content_format,
    is_number,
    read_table,
)
from semunseen.io.formats.decoding import read_lines
from semunseen.io.formats.names import plain_name
from semunseen.io.formats.tables import read_rows
from semunseen.text import words

log = logging.getLogger(__name__)

LAYOUTS = ("counts", "table", "fingerprint", "labels", "text")

_TOTALS = ("total", "totals", "sum", "grandtotal", "all", "overall")
# A species is known only with these: Pieris alba is not Morus alba.
_NAME_PARTS = re.compile(r"genus|subspecies|variety")
_TABLE_SUFFIXES = {".csv", ".tsv", ".tab"}


@dataclass(frozen=True)
class CountFile:
    sample: Fingerprint
    zeros: int  # categories that the file lists as never seen
    layout: str


def read_counts(path: Path, layout: str | None = None, column: str | None = None) -> CountFile:
    """`column` holds the counts; or the labels; or, in a fingerprint, the numbers of categories."""
    if layout is not None and layout not in LAYOUTS:
        raise unknown("layout", layout, LAYOUTS)
    if layout == "text" and column is not None:
        raise InputError("Text has no columns. Leave out --column, or choose another --layout.")
    if layout == "text" or (layout is None and column is None and _is_prose(path)):
        layout, tally = "text", Counter(count_words(path).values())
    elif layout == "labels" and column is None and (labels := _only_line(path)):
        tally = _tally_labels(path, labels)
    elif layout == "labels" and column is None and _is_plain_text(path):
        tally = _tally_labels(path, map(str.strip, filter(str.strip, read_lines(path))))
    else:
        table = read_table(path, column, as_labels=layout == "labels")
        layout, tally = _tally(table, layout, None if column is None else table.find(column))
    sample = Fingerprint(tally)
    if not sample.seen:
        raise InputError(f"{path} has no count above zero, so there is nothing to estimate from.")
    return CountFile(sample, tally[0], layout)


def _is_plain_text(path: Path) -> bool:
    return content_format(path) == "text" and not _TABLE_SUFFIXES & set(map(str.lower, path.suffixes))


def _only_line(path: Path) -> list[str] | None:
    """The labels of a file that has them all on one line."""
    if content_format(path) != "text" or len(list(islice(filter(str.strip, read_lines(path)), 2))) != 1:
        return None
    cells = [cell for row in read_rows(path) for cell in row.cells]
    return cells[0].split() if len(cells) == 1 else cells


def _is_prose(path: Path) -> bool:
    """Judged before the file is split into cells, since prose is seldom valid CSV."""
    if not _is_plain_text(path):
        return False
    lines = list(islice(filter(None, map(str.strip, read_lines(path))), 2000))
    edges = [re.split(r"[\s,;|]+", line) for line in lines]
    if 2 * sum(is_number(parts[0]) or is_number(parts[-1]) for parts in edges) >= len(lines):
        return False
    length = median(len(words(line)) for line in lines)
    tabular = any(min(line.count(delimiter) for line in lines) for delimiter in "\t;,|") and len(lines) > 1
    if length <= 3 or (tabular and len({line.count(",") for line in lines}) == 1):
        return False
    if length < 6 or len(set(lines)) < 0.8 * len(lines):
        raise _ambiguous(path, "Each line may be one label, or words to count", "labels", "text")
    return True


def _ambiguous(path: Path, why: str, *layouts: str) -> InputError:
    flags = " or ".join(f"--layout {layout}" for layout in layouts)
    return InputError(f"{path}: the layout is ambiguous. {why}. Add {flags}.")


def _tally(table: Table, layout: str | None, column: int | None) -> tuple[str, Counter[int]]:
    """The layout, and how many categories have each count."""
    one_row = len(table.head) == 1 and len(table.numeric) == table.width
    guessed = layout is None
    layout = layout or (
        "counts"
        if one_row and column is None and not table.named(HOW_MANY_NAMES)
        else _guess_layout(table, column)
    )
    if layout == "labels":
        if column is None and not table.header:
            _check_first_label(table)
        keys = [_label_column(table), *table.named(_NAME_PARTS)] if column is None else [column]
        labels = (" ".join(cells[key] for key in keys) for cells in map(table.cells, table.rows))
        return layout, _tally_labels(table.path, labels)
    if layout == "fingerprint":
        return layout, _tally_fingerprint(table, column)
    if (
        layout == "counts"
        and column is None
        and (one_row or not (guessed or table.header) or not table.numeric)
    ):
        return layout, Counter(table.count(row, cell) for row in table.rows for cell in row.cells)
    chosen = _count_column(table) if column is None else column
    unsure = guessed and column is None and chosen not in table.named(COUNT_NAMES)
    return layout, _tally_table(table, chosen, keyed=layout == "table", unsure=unsure)


def _guess_layout(table: Table, column: int | None) -> str:
    if column is not None:
        return "labels" if column not in table.numeric else "table" if table.width > 1 else "counts"
    if table.width == len(table.numeric) == 1:
        if table.named(CATEGORY_NAMES) or table.named(INDEX_NAMES):
            raise _ambiguous(table.path, "The numbers may be counts, or name categories", "counts", "labels")
        return "counts"
    how_many = [found for found in table.named(HOW_MANY_NAMES) if found in table.numeric]
    if len(how_many) == 1 and table.width == len(table.numeric) == 2:
        return "fingerprint"
    has_key = table.named(INDEX_NAMES) or table.named(CATEGORY_NAMES) == [0]
    bare_pairs = table.width == len(table.numeric) == 2 and not (
        has_key and len(table.named(COUNT_NAMES)) == 1
    )
    if bare_pairs or (how_many and len(table.numeric) > 1):
        why = "A row may be one category with its count, or a count with how many categories have it"
        raise _ambiguous(table.path, why, "table", "fingerprint")
    return "table" if _count_candidates(table) or table.named(COUNT_NAMES) else "labels"


def _count_candidates(table: Table) -> list[int]:
    # pandas and R write their row numbers under an empty name.
    indices = table.named(INDEX_NAMES) + ([0] if table.header[:1] == [""] else [])
    return [column for column in table.numeric if column not in indices]


def _count_column(table: Table) -> int:
    if table.width == 1:
        return 0
    candidates = table.named(COUNT_NAMES) or _count_candidates(table)
    if table.width == len(candidates) == 2 and len(table.named(COUNT_NAMES)) < 2:
        return 1
    return _only(table, candidates, "counts")


def _check_first_label(table: Table) -> None:
    """In a table without a known header, the first row may be one; in a file of one line, many labels."""
    first, *rest = (" ".join(row.cells) for row in table.head)
    if content_format(table.path) == "json":
        return
    if not rest and len(first.split()) > 1:
        raise _ambiguous(table.path, "Its one line may list labels, or words to count", "labels", "text")
    if rest and first not in rest and table.width == 1 and not _is_plain_text(table.path):
        log.warning(
            "%s: %r was counted as a label. If it is the header, name it with --column.",
            table.where(table.head[0]),
            first[:40],
        )


def _label_column(table: Table) -> int:
    return 0 if table.width == 1 else _only(table, table.named(CATEGORY_NAMES), "labels")


def _only(table: Table, candidates: list[int], what: str) -> int:
    if len(candidates) != 1:
        names = ", ".join(repr(name[:40]) for name in table.header[:40]) or f"1 to {table.width}"
        raise InputError(f"{table.path}: which column holds the {what}? Name one with --column: {names}.")
    return candidates[0]


def _same_text(label: str) -> str:
    return " ".join(unicodedata.normalize("NFC", label).split())


def _tally_labels(path: Path, labels: Iterable[str]) -> Counter[int]:
    counts: Counter[str] = Counter()
    for label, count in Counter(labels).items():
        counts[_same_text(label)] += count
    if blank := counts.pop("", 0):
        log.warning("%s: %d row(s) have no label and are not counted.", path, blank)
    if variants := len(counts) - len(set(map(str.casefold, counts))):
        log.warning(
            "%s: %d label(s) differ from another only in case, and are counted apart.", path, variants
        )
    return Counter(counts.values())


def _tally_table(table: Table, column: int, *, keyed: bool, unsure: bool) -> Counter[int]:
    """Rows of one category are added up. `unsure` says that nothing names `column` as the counts."""
    others = [other for other in range(table.width) if other != column and keyed]
    named = [other for other in others if other in table.named(CATEGORY_NAMES)]
    named += [other for other in others if named and other in table.named(_NAME_PARTS)]
    keys = named or [other for other in others if other not in table.numeric] or others
    if unsure and not table.header and keys and CATEGORY_NAMES.fullmatch(plain_name(table.head[0].cells[0])):
        raise _ambiguous(table.path, "The first row may be a header; if so, name the --column", "table")
    counts: Counter[object] = Counter()
    totals: dict[int, object] = {}
    rows = 0
    for rows, row in enumerate(table.rows, 1):
        cells = table.cells(row)
        name = tuple(_same_text(cells[other]) for other in keys)
        key = name if any(name) else row.number
        counts[key] += table.count(row, cells[column])
        if any(plain_name(cell) in _TOTALS for cell in (cells[0], *name)):
            totals[rows] = key
    if rows > len(counts):
        if unsure:
            raise _ambiguous(
                table.path, "Categories repeat, so the numbers may not be counts", "table", "labels"
            )
        log.warning("%s: %d row(s) repeat a category, and were added to it.", table.path, rows - len(counts))
    for place, number in (("last", rows), ("first", 1)):
        if number in totals and 2 * counts[totals[number]] == counts.total():
            log.warning("%s: the %s row is the total of the others, and is not counted.", table.path, place)
            del counts[totals[number]]
            break
    return Counter(counts.values())


def _tally_fingerprint(table: Table, column: int | None) -> Counter[int]:
    numeric = [0, 1] if table.width == 2 else table.numeric
    how_many = [*table.named(HOW_MANY_NAMES), *numeric[::-1], 0][0] if column is None else column
    others = [other for other in numeric if other != how_many]
    others = [other for other in others if other in table.named(COUNT_NAMES)] or others
    if len(others) != 1:
        raise InputError(
            f"{table.path}: a fingerprint has two numeric columns, a count and how many categories have it. "
            "Keep just these, or choose another --layout."
        )
    tally: Counter[int] = Counter()
    for row in table.rows:
        cells = table.cells(row)
        count = table.count(row, cells[others[0]])
        if count in tally:
            raise InputError(
                f"{table.where(row)}: a fingerprint lists the count {count} once. Merge the rows."
            )
        tally[count] = table.count(row, cells[how_many])
    return tally
