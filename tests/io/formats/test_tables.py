import csv
import datetime
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semunseen.errors import InputError
from semunseen.io.formats.tables import Row, file_format, read_rows

is_heading = {"question", "samples"}.__contains__


def cells(path, text=None, *known):
    if text is not None:
        path.write_text(text, encoding="utf-8")
    return [row.cells for row in read_rows(path, *known)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;1,5\nb;2,5\n", [["a", "1,5"], ["b", "2,5"]]),
        ("sep=,\na;b,1\n", [["a;b", "1"]]),
        ("one\ntwo, or so\nthree\n", [["one"], ["two, or so"], ["three"]]),
        (' a , "b, c" \n,,\n\nd,e,,\n', [["a", "b, c"], ["d", "e"]]),
        ('a\t"Hamlet" is a play\nb\t5" disk\n', [["a", '"Hamlet" is a play'], ["b", '5" disk']]),
        ("```csv\na,b\nc,d\n```\n", [["a", "b"], ["c", "d"]]),
        ("", []),
    ],
)
def test_text_without_a_header(tmp_path, text, expected):
    assert cells(tmp_path / "t.csv", text) == expected


def test_known_names_choose_the_delimiter(tmp_path):
    text = "question;samples\n" + "a, b, c;[1, 2]\n" * 9
    assert cells(tmp_path / "t.csv", text, is_heading)[1] == ["a, b, c", "[1, 2]"]
    assert cells(tmp_path / "t.csv", "question\na, b\nc, d\n", is_heading)[1] == ["a, b"]


def test_a_row_is_numbered_by_its_first_line(tmp_path):
    (tmp_path / "t").write_text('a,"b\nc"\n\nd,e\n')
    assert list(read_rows(tmp_path / "t")) == [Row(1, ["a", "b\nc"]), Row(4, ["d", "e"])]


def test_an_open_quote_does_not_swallow_rows(tmp_path):
    with pytest.raises(InputError, match="line 2: a quoted cell is not closed"):
        cells(tmp_path / "t.csv", 'a,b\nc,"d\ne,f\n')


CELL = st.text("ab ,;\t|\"'\né", min_size=1).map(str.strip).filter(bool)


@given(st.lists(st.lists(CELL, min_size=2, max_size=2), min_size=1), st.sampled_from(",;\t|"))
def test_whatever_a_csv_writer_wrote_comes_back(tmp_path_factory, rows, delimiter):
    path = tmp_path_factory.getbasetemp() / "written.csv"
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream, delimiter=delimiter).writerows([["question", "samples"], *rows])
    assert cells(path, None, is_heading)[1:] == rows


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.csv", '{"samples": []}', "json"),
        ("a.jsonl", "question,samples", "text"),
        ("a.txt", "[Draft] Who?", "text"),
        ("a.txt", "#" * 200 + "\nquestion", "text"),
        ("a.jsonl", 'Loading...\n{"samples": []}', "json"),
    ],
)
def test_the_content_decides_the_format(tmp_path, name, text, expected):
    (tmp_path / name).write_text(text)
    assert file_format(tmp_path / name) == expected


def test_a_workbook_gives_what_its_author_saw(tmp_path, caplog):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    sheet.append(["question", "samples"])
    for value in (7, 3.0, 0.25, "=1+1", datetime.date(1969, 7, 20), "a_x000D_\nb"):
        sheet.append(["Q", value])
    sheet["B2"].number_format, sheet["B4"].number_format = "000", "0%"
    sheet.merge_cells("A2:A7")
    book.save(tmp_path / "book.csv")
    shown = ["007", "3", "25%", "=1+1", "1969-07-20", "a\nb"]
    assert cells(tmp_path / "book.csv", None, is_heading)[1:] == [["Q", text] for text in shown]
    assert "only the sheet 'Data' was read, not 'Sheet'" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PAR1 cut", "damaged Parquet"),
        (b"PK\3\4 cut", "no xlsx workbook"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted"),
    ],
)
def test_damaged_binary_tables(tmp_path, content, message):
    (tmp_path / "t").write_bytes(content)
    with pytest.raises(InputError, match=message):
        cells(tmp_path / "t")


def test_a_zip_that_is_no_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.writestr("t.csv", "a,b")
    with pytest.raises(InputError, match="no xlsx workbook"):
        cells(tmp_path / "t.zip")
