"""The typed cells of xlsx and Parquet files, as the text that their author saw."""

import datetime
import logging
import math
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from semunseen.errors import InputError
from semunseen.io.formats.decoding import open_bytes

log = logging.getLogger(__name__)


def parquet_rows(path: Path) -> Iterator[tuple[int, list[Any]]]:
    import pyarrow
    import pyarrow.parquet

    with open_bytes(path) as stream:
        try:
            file = pyarrow.parquet.ParquetFile(stream)
            yield 0, file.schema_arrow.names
            batches = file.iter_batches(batch_size=1024, use_threads=False)
            rows = (row for batch in batches for row in zip(*map(_parquet_cells, batch.columns), strict=True))
            yield from enumerate(map(list, rows), 1)
        except (pyarrow.ArrowException, UnicodeError) as error:
            raise InputError(f"{path} is a damaged Parquet file ({error}). Write it again.") from error


def _parquet_cells(column: Any) -> list[Any]:
    return [value if isinstance(value, (list, dict)) else _shown(value) for value in column.to_pylist()]


def workbook_rows(path: Path, is_heading: Callable[[str], bool]) -> Iterator[tuple[int, list[Any]]]:
    """The rows of the sheet that names the most known columns, or else of the first that has any."""
    with open_bytes(path) as stream:
        try:
            yield from _sheet_rows(stream, path, is_heading)
        except InputError:
            raise
        except (zipfile.BadZipFile, KeyError, ValueError, TypeError, SyntaxError, OSError) as error:
            raise InputError(
                f"{path} is no xlsx workbook, or a damaged one ({error}). Save it as .xlsx or CSV."
            ) from error


def _sheet_rows(
    stream: IO[bytes], path: Path, is_heading: Callable[[str], bool]
) -> Iterator[tuple[int, list[Any]]]:
    tags = _special_tags(stream)
    # Streaming is far lighter, but cannot see merged cells.
    sheets = _sheets(stream, streamed=b"mergeCell" not in tags, values=True)
    sheet = _chosen(sheets, path, is_heading)
    if sheet is None:
        return
    merged = _merged_down(sheet)
    # pandas saves the text "=1+1" as a formula, which has no value until a spreadsheet has computed it.
    formulas = {}
    if b"f" in tags:
        written = _sheets(stream, streamed=True, values=False)[sheets.index(sheet)]
        formulas = {(c.row, c.column): c.value for row in written.rows for c in row if c.data_type == "f"}
    for number, row in enumerate(sheet.iter_rows(min_row=1, min_col=1), 1):
        cells = (merged.get((number, column), cell) for column, cell in enumerate(row, 1))
        yield number, [_cell_text(c) or _shown(formulas.get((number, i))) for i, c in enumerate(cells, 1)]


def _special_tags(stream: IO[bytes]) -> set[bytes]:
    tags = set()
    with zipfile.ZipFile(stream) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as member:
                    tail = b""
                    while chunk := member.read(2**20):
                        tags.update(re.findall(rb"<(?:\w+:)?(f|mergeCell)[ >]", tail + chunk))
                        tail = chunk[-32:]
    return tags


def _sheets(stream: IO[bytes], *, streamed: bool, values: bool) -> list[Any]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they are about styles and extensions, which are not read
        sheets: list[Any] = openpyxl.load_workbook(stream, read_only=streamed, data_only=values).worksheets
    for sheet in sheets if streamed else ():
        sheet.reset_dimensions()  # some writers declare a size of one cell
    return sheets


def _chosen(sheets: list[Any], path: Path, is_heading: Callable[[str], bool]) -> Any:
    known = {}
    for sheet in sheets:
        top = [[_shown(value) for value in row] for row in sheet.iter_rows(max_row=50, values_only=True)]
        if any(map(any, top)):
            known[sheet] = (sheet.sheet_state == "visible", max(sum(map(is_heading, row)) for row in top))
    chosen = max(known, key=known.__getitem__, default=None)
    if chosen is not None and len(known) > 1:
        others = ", ".join(repr(sheet.title) for sheet in known if sheet is not chosen)
        log.warning(
            "%s: only the sheet %r was read, not %s. Save another sheet as a file of its own to read it.",
            path,
            chosen.title,
            others,
        )
    return chosen


def _merged_down(sheet: Any) -> dict[tuple[int, int], Any]:
    """The top cell of a merged range stands for the cells below it."""
    ranges = sheet.merged_cells.ranges if hasattr(sheet, "merged_cells") else ()
    return {
        (row, span.min_col): sheet.cell(span.min_row, span.min_col)
        for span in ranges
        for row in range(span.min_row + 1, span.max_row + 1)
    }


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        # The format escapes control characters, such as the CR of a line break.
        return re.sub(r"_x(00[01][0-9A-F])_", lambda code: chr(int(code[1], 16)), value).replace("\r\n", "\n")
    if type(value) in (int, float):
        if re.fullmatch("00+", cell.number_format) and value == int(value):
            return str(int(value)).zfill(len(cell.number_format))
        if cell.number_format.endswith("%"):
            return f"{value * 100:.12g}%"
    return _shown(value)


def _shown(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return value.decode() if isinstance(value, bytes) else str(value)
