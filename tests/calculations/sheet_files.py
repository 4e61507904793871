"""Made-up sheets, saved in the ways that people save them."""

import csv
import io
import zipfile

from hypothesis import strategies as st
from openpyxl import Workbook


def delimited(rows, delimiter=",", ending="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(rows)
    return text.getvalue()


def saved(text, encoding="utf-8"):
    return io.BytesIO(text.encode(encoding))


def workbook(rows, change=lambda sheet: None):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(file)
    return file


def repacked(file, change):
    """A workbook with `change` applied to its first sheet's XML, and with no time stamps."""
    copy = io.BytesIO()
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            content = change(content) if name.endswith("sheet1.xml") else content
            if name != "docProps/core.xml":
                new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return copy


def places(error):
    return [problem.place for problem in error.value.problems]


_PIECES = st.binary(max_size=4) | st.sampled_from(
    [b"", b'"', b"\n", b",", b"\t", b"-", b"0", b"9" * 12, b"H", b"null", b"[]", "²٣½".encode()]
)
_EDITS = st.lists(
    st.tuples(st.integers(0, 9999), st.integers(0, 6), _PIECES), min_size=1, max_size=4
)


def edited(data, edits):
    for share, length, piece in edits:
        at = len(data) * share // 10000
        data = data[:at] + piece + data[at + length :]
    return data


def damaged(data):
    """A strategy for good bytes with a few slips, which get deeper than random ones do."""
    return _EDITS.map(lambda edits: edited(data, edits))


def damaged_workbooks(rows):
    file = repacked(workbook(rows), bytes)
    inside = _EDITS.map(lambda edits: repacked(file, lambda xml: edited(xml, edits)).getvalue())
    return damaged(file.getvalue()) | inside


def any_files(rows):
    cells = st.text(max_size=8) | st.text("0123456789:.,½H/ -+%E", max_size=9)
    cells |= st.sampled_from([cell for row in rows for cell in row])
    width = len(rows[0])
    tables = st.lists(st.lists(cells, min_size=width, max_size=width), min_size=1, max_size=3)
    return st.one_of(
        st.binary(),
        damaged(delimited(rows).encode()),
        damaged_workbooks(rows),
        tables.map(lambda body: delimited([rows[0], *body]).encode()),
    )
