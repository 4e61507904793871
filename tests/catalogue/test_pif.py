import gzip
import io
import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.problems import ReadError
from calculations.srts import SrtKey
from catalogue.readers.pif import PifReader
from tests.catalogue.fixtures import key, loc, nwk, tld, tlk

HEADER = "PIF\t1.0\tBPLAN\tNR\t13-12-2026 00:00:00\t15-05-2027 00:00:00\tS\t0\t\t1\r\n"
EXTRACT = (
    "REF\tA\tACT\tT\tStops\r\n"
    + tld()
    + loc("ALPHA", "Café Junction")
    + loc("BRAVO")
    + nwk("ALPHA", "BRAVO")
    + tlk(key(), 150)
    + tlk(key(line="FL"), 120)
)


def read(content, **limits):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return [(b.record, b.action, row) for b in PifReader(file, **limits) for row in b.rows]


def with_field(row, index, text):
    fields = row.split("\t")
    fields[index] = text
    return "\t".join(fields)


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("extract.pif", content)
    return file.getvalue()


def test_a_timing_link_is_read_without_its_padding():
    row = "TLK\tA\tALPHA\tBRAVO\tsl \t66\t600  \t75\tH\t0\t-1\t11-12-2016 00:00:00\t"
    row += "15-05-2021 23:59:59\t+02'30\t\r\n"
    values = ("ALPHA", "BRAVO", "sl", "66/600/75/H", "stop", "pass", "2016-12-11", "2021-05-15")
    assert read(row * 2) == [("TLK", "A", (*values, 150))] * 2


@pytest.mark.parametrize(
    ("text", "seconds"), [("+02'30", 150), ("02'30", 150), ("+120'00", 7200), ("+00'00", 0)]
)
def test_srts_may_have_three_digit_minutes_and_no_sign(text, seconds):
    assert read(with_field(tlk(key(), 0), 13, text))[0][2][-1] == seconds


def test_other_speeds_are_kept_as_they_are():
    assert read(tlk(key(entry="40"), 60))[0][2][4:6] == ("40", "stop")


@pytest.mark.parametrize("placeholder", ["0", "999999", "666666", ""])
def test_placeholder_coordinates_are_dropped(placeholder):
    assert read(loc("ALPHA", position=(placeholder, placeholder)))[0][2][2:4] == (None, None)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("cp1252"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: gzip.compress(text.encode()),
        lambda text: zipped(text),
        lambda text: text.replace("\r\n", "\n"),
        lambda text: text.replace("\r\n", "\r"),
        lambda text: text.replace("\r\n", "\t\r\n\r\n"),
        lambda text: text.replace("\t", " \t"),
        lambda text: text.replace("Café J", "Café\xa0J"),
        lambda text: text.replace("01-01-1995 00:00:00", "01/01/1995 00:00"),
        lambda text: "\n".join(line.rstrip() for line in text.splitlines()),
        lambda text: HEADER + text + "PIT\tREF\t1\t0\t0\tLOC\t2\t0\t0\tTLK\t2\t0\t0\t\r\n",
    ],
)
def test_an_extract_reads_the_same_however_it_was_saved(save):
    assert read(save(EXTRACT)) == read(EXTRACT)


def test_bytes_that_windows_1252_leaves_undefined_are_read():
    assert read(loc("ALPHA", "A?B").encode().replace(b"?", b"\x81"))[0][2][1] == "A\x81B"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (tlk(key(), 150)[:30], "TLK row stops early"),
        (tlk(key(), 150)[:-4], "‘+02'3’ is not an SRT"),
        (nwk("ALPHA", "BRAVO")[:50], "NWK row stops early"),
        ("TL", "‘TL’ does not start a BPLAN row"),
        (with_field(tlk(key(), 1), 1, "X"), "action ‘X’"),
        (with_field(tlk(key(), 1), 2, ""), "TIPLOC is blank"),
        (with_field(tlk(key(), 1), 3, "EIGHTLET"), "longer than 7"),
        (with_field(tlk(key(), 1), 9, "fast"), "‘fast’ is not an entry or exit speed"),
        (with_field(tlk(key(), 1), 11, "31-02-2026 00:00:00"), "is not a date"),
        (with_field(tlk(key(), 1), 11, ""), "start date is blank"),
        (with_field(tlk(key(), 1), 13, "-02'30"), "is not an SRT"),
        (nwk("ALPHA", "BRAVO", metres="far"), "distance ‘far’"),
        ("PIT\tTLK\t3\t0\t0", "counts 3 ‘TLK’ rows but the file has 2"),
        ("PIT\tTLK\t2\t0\t0\tNWK", "trailer is incomplete"),
    ],
)
def test_a_bad_row_is_refused_with_its_line_and_cause(row, cause):
    with pytest.raises(ReadError, match=r"^Line 8: ") as refusal:
        read(EXTRACT + row)
    assert cause in str(refusal.value)


@pytest.mark.parametrize("counts", ["3\t0\t0", "2\t0\t1"])
def test_a_trailer_may_count_all_rows_or_each_action(counts):
    assert len(read(EXTRACT + tlk(key(), 150, action="D") + f"PIT\tTLK\t{counts}")) == 7


def test_an_empty_file_and_one_past_the_limit_are_refused():
    with pytest.raises(ReadError, match="empty"):
        read("\r\n")
    with pytest.raises(ReadError, match="over the limit"):
        read(gzip.compress(EXTRACT.encode() * 100), max_bytes=10_000)


@given(
    st.builds(
        SrtKey,
        *[st.text("ABZ019", min_size=1, max_size=7)] * 2,
        st.text("FLs1", max_size=3),
        st.sampled_from(["66/1800/60", "66/1800/60/H", "170//100", "SHIP//", "20/2/400/60/C"]),
        *[st.sampled_from(["stop", "pass", "25"])] * 2,
    ),
    st.integers(0, 59_999),
    st.dates(),
    st.none() | st.dates(),
)
def test_a_written_row_reads_back_unchanged(key, seconds, start, end):
    ((_, _, row),) = read(tlk(key, seconds, start, end))
    assert SrtKey(*row[:6]) == key
    assert [day and date.fromisoformat(day) for day in row[6:8]] == [start, end]
    assert row[8] == seconds


@settings(max_examples=300)
@given(st.data())
def test_a_damaged_file_is_read_or_refused_with_our_own_error(data):
    content = bytearray((HEADER + EXTRACT + "PIT\tTLK\t2\t0\t0\r\n").encode())
    scraps = st.binary(max_size=6) | st.sampled_from([b"\t", b"\n", b"9" * 5000, "²٣".encode()])
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(content)))
        content[at : at + data.draw(st.integers(0, 30))] = data.draw(scraps)
    try:
        rows = read(bytes(content))
    except ReadError as error:
        assert str(error).isprintable()
    else:
        assert all(row[-1] >= 0 for record, action, row in rows if (record, action) == ("TLK", "A"))
