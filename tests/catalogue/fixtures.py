"""Catalogues for tests: the real one, and small ones written out as BPLAN rows.

Call these from a test or fixture that has the database.
"""

import io
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import pairwise

from calculations.srts import STOP, SrtKey
from catalogue.imports import import_bplan, import_timetable
from catalogue.readers.files import read_lines
from catalogue.readers.pif_writing import split_label, tlk_row
from catalogue.readers.timetable import read_schedules
from catalogue.schedules import Schedule, TimingPoint
from catalogue.timelines import Srt

GEOGRAPHY = "bplan/geography_2020-12.pif.gz"
IMPLIED_SRTS = "bplan/timing_links_implied.pif.gz"
TIMETABLE = "cif/nr_update_2017-03-01.cif.gz"
H03936 = "cif/nr_full_2023-11-24_excerpt.cif"

LOAD = "66/1800/60"
LONG_AGO = date(1995, 1, 1)


def load_real_catalogue(shared_data):
    """The whole geography and its implied SRTs, which take a second or two."""
    return import_bplan([shared_data / GEOGRAPHY, shared_data / IMPLIED_SRTS])


def load_real_timetable(shared_data):
    return import_timetable([shared_data / TIMETABLE])


def load_real_route(shared_data):
    """Far quicker: every real timing load, but only the locations, links and SRTs near H03936."""
    return import_bplan([io.BytesIO(_real_route(shared_data))])


def real_train(shared_data, **changes):
    """H03936 as 66/1800/60, which has 22 SRTs and lacks 10."""
    (train,) = read_schedules(shared_data / H03936)
    return replace(train, **{"timing_load": LOAD, **changes})


@cache
def _real_route(shared_data):
    tiplocs = {point.tiploc for point in real_train(shared_data).points}
    kept = []
    for name in (GEOGRAPHY, IMPLIED_SRTS):
        for line in read_lines(shared_data / name):
            record, _, first, second, *_ = line.split("\t")
            if record == "TLD" or (first in tiplocs and (record == "LOC" or second in tiplocs)):
                kept.append(line)
    return "\n".join(kept).encode()


def loc(tiploc, name=None, *, kind="T", position=("", ""), action="A"):
    name = name or tiploc.title()
    return _row("LOC", action, tiploc, name, _BEGAN, "", *position, kind, 1, "", "N", " ")


def nwk(origin, destination, line="", *, metres=2000, directions="DD", action="A"):
    link = (origin, destination, line.ljust(3), "", _BEGAN, "", *directions, metres)
    return _row("NWK", action, *link, "N", "N", "N", 1, "N", " ", 0, "")


def tld(label=LOAD, *, power="D", action="A"):
    parts = split_label(label)
    return _row("TLD", action, *parts, f"Made-up load {label}", power, parts[1], parts[2])


def tlk(key, seconds, start=LONG_AGO, end=None, *, action="A"):
    row = tlk_row(Srt(key, seconds, start, end), split_label(key.timing_load))
    return row.replace("TLK\tA", f"TLK\t{action}")


def key(origin="ALPHA", destination="BRAVO", line="", load=LOAD, entry=STOP, exit=STOP):
    return SrtKey(origin, destination, line, load, entry, exit)


def railway(*tiplocs):
    """The rows for one load and a line through the locations."""
    return tld() + "".join(map(loc, tiplocs)) + "".join(nwk(*pair) for pair in pairwise(tiplocs))


def pif(*rows, name="extract.pif"):
    file = io.BytesIO("".join(rows).encode())
    file.name = name
    return file


def load_rows(*rows):
    return import_bplan([pif(*rows)])


def train(*points, start=date(2030, 1, 7), end=date(2030, 3, 31), days="1111100", **fields):
    """A point is a TimingPoint, or a TIPLOC: a stop at either end and otherwise a pass."""
    timed = []
    for index, point in enumerate(points):
        if isinstance(point, str):
            time = "depart" if index == 0 else "arrive" if index == len(points) - 1 else "passing"
            point = TimingPoint(point, **{time: index * 180})
        timed.append(point)
    return Schedule(start, end, days, tuple(timed), **{"timing_load": LOAD, **fields})


_BEGAN = "01-01-1995 00:00:00"


def _row(*fields):
    return "\t".join(map(str, fields)) + "\r\n"
