"""Writes made-up CIF records, with columns counted from 1 as the format counts them."""

from datetime import date


def record(kind, *placed):
    line = list(kind.ljust(80))
    for column, text in placed:
        line[column - 1 : column - 1 + len(text)] = text
    assert len(line) == 80
    return "".join(line)


def bs(
    uid="A00001",
    start=date(2031, 1, 6),
    end=date(2031, 3, 28),
    days="1111100",
    *,
    action="N",
    status="F",
    identity="6A01",
    power="D",
    load="1800",
    speed="060",
    stp="P",
):
    return record(
        "BS",
        *((3, action), (4, uid), (10, f"{start:%y%m%d}"), (16, f"{end:%y%m%d}" if end else "")),
        *((22, days), (30, status), (33, identity), (51, power), (54, load), (58, speed)),
        (80, stp),
    )


def bx(operator="ZZ"):
    return record("BX", (12, operator), (14, "Y"))


def lo(tiploc, depart, *, public="0000", line="", activity="TB", allowances=("", "", "")):
    """`allowances` are engineering, pathing and performance."""
    return record(
        "LO",
        *((3, tiploc), (11, depart), (16, public), (23, line), (30, activity)),
        *zip((26, 28, 42), allowances, strict=True),
    )


def li(
    tiploc,
    arrive="",
    depart="",
    *,
    passing="",
    suffix="",
    public="00000000",
    line="",
    activity="",
    allowances=("", "", ""),
):
    return record(
        "LI",
        *((3, tiploc), (10, suffix), (11, arrive), (16, depart), (21, passing), (26, public)),
        *((37, line), (43, activity), *zip((55, 57, 59), allowances, strict=True)),
    )


def cr(tiploc, *, identity="6A01", power="D", load="1800", speed="060"):
    return record("CR", (3, tiploc), (13, identity), (31, power), (34, load), (38, speed))


def lt(tiploc, arrive, *, suffix="", public="0000", activity="TF"):
    return record("LT", (3, tiploc), (10, suffix), (11, arrive), (16, public), (26, activity))


def cif(*records):
    return "".join(f"{line}\n" for line in records).encode()
