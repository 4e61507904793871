"""A made-up railway, written as the BPLAN and CIF files that a real one would come in."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise, product

from calculations.rounding import round_srt
from calculations.srts import PASS, STOP, SrtKey
from catalogue.readers.pif_writing import split_label, tlk_row
from catalogue.schedules import Schedule, TimingPoint
from catalogue.timelines import Srt

# TIPLOC, name, and metres from the place before.
PLACES = [
    ("SALTQY", "Saltern Quay", 0), ("SALTJN", "Saltern Junction", 2400),
    ("OSRFLD", "Osierfield", 4300), ("WENMOR", "Wenmoor", 5200),
    ("WENMRNJ", "Wenmoor North Junction", 2100), ("CRAKEBY", "Crakeby", 6100),
    ("TARNWCK", "Tarnwick", 4800), ("ELDRFEN", "Elder Fen", 3600),
    ("HOLMCRS", "Holm Crossing", 2900), ("BRAMSEA", "Bramsea", 5700),
    ("BRAMSYD", "Bramsea Yard", 1900), ("KETLDEN", "Kettleden", 6600),
    ("FOXLWJN", "Foxlow Junction", 3300), ("MIDWOLD", "Midwold Central", 4100),
    ("MIDWLDE", "Midwold East", 2200), ("LARKSTN", "Larkstone", 5400),
    ("YARROWB", "Yarrow Bridge", 3900), ("DUNMERE", "Dunmere", 7200),
    ("DUNMRLP", "Dunmere Loop", 2000), ("ASKWELL", "Askwell", 4600),
    ("RUSHCMB", "Rushcombe", 5100), ("PIPERSJ", "Pipers Junction", 3100),
    ("GORSLEA", "Gorselea", 4400), ("THRNGIL", "Thorngill", 6300),
    ("HARESMT", "Hares Summit", 3700), ("WHINCOT", "Whincote", 5000),
    ("NETLFRD", "Nettleford", 4200), ("OUSELJN", "Ousel Junction", 2700),
    ("COLDRBY", "Colderby", 5900), ("SCARTHW", "Scarthwell", 3500),
    ("SCARQRY", "Scarthwell Quarry", 2600),
]  # fmt: skip
LINE = [tiploc for tiploc, _, _ in PLACES]
LENGTHS = {(a[0], b[0]): b[2] for a, b in pairwise(PLACES)}
LENGTHS |= {(b, a): metres for (a, b), metres in LENGTHS.items()}
FOUR_TRACKS = LINE[12:16]  # these have fast and slow lines too

FREIGHT_LOADS = [f"{loco}/{tonnes}/60" for loco in (66, 70) for tonnes in range(600, 3000, 200)]
PASSENGER_LOADS = ["158//90", "170//100"]
SAMPLE_LOAD = "66/2000/60"
BEGAN = date(2020, 1, 1)


def gap_links(load: str) -> list[tuple[str, str]]:
    """Each freight load lacks its own stretch, so that the demo's cases stay apart."""
    links = list(pairwise(LINE))
    if load == SAMPLE_LOAD:
        return links[5:9] + links[20:22]
    return links[2 + FREIGHT_LOADS.index(load) :][:3] if load in FREIGHT_LOADS else []


def running_time(key: SrtKey) -> int:
    """The technical value in seconds: a steady run, and more for a start or a stop."""
    traction, tonnes, mph, _ = split_label(key.timing_load)
    weight = int(tonnes or 0) / (4000 if traction == "70" else 3000)
    steady = LENGTHS[key.origin, key.destination] / (int(mph) * 0.447) * (1.15 + 0.35 * weight)
    starting = (key.entry == STOP) * (35 + 80 * weight)
    return round(steady + starting + (key.exit == STOP) * (25 + 35 * weight))


def bplan() -> bytes:
    return "".join(_bplan_rows()).encode()


def _bplan_rows() -> Iterator[str]:
    began = f"{BEGAN:%d-%m-%Y} 00:00:00"
    for label in FREIGHT_LOADS + PASSENGER_LOADS:
        traction, tonnes, mph, gauge = split_label(label)
        load = f" with {tonnes} tonnes" if tonnes else " unit"
        about = f"Class {traction}{load} at {mph} mph", "D" if tonnes else "DMU"
        yield _row("TLD", traction, tonnes, mph, gauge, *about, tonnes or traction, mph)
    for tiploc, name, _ in PLACES:
        yield _row("LOC", tiploc, name, began, "", "", "", "M", 1, "", "N", "")
    for link, metres in LENGTHS.items():
        for line in ["", "FL", "SL"] if set(link) <= set(FOUR_TRACKS) else [""]:
            way = "D" if LINE.index(link[0]) < LINE.index(link[1]) else "U"
            yield _row("NWK", *link, line, "", began, "", way, way, metres, *"NNN1N", "", 8, "")
            for label, *link_type in product(FREIGHT_LOADS + PASSENGER_LOADS, *[(STOP, PASS)] * 2):
                if link not in gap_links(label):
                    key = SrtKey(*link, line, label, *link_type)
                    yield tlk_row(Srt(key, round_srt(running_time(key)), BEGAN), split_label(label))


def _row(record: str, *fields: object) -> str:
    return "\t".join(map(str, (record, "A", *fields))) + "\r\n"


def train(identity: str, load: str, today: date, route: list[str] = LINE) -> Schedule:
    """It runs on weekdays for four weeks, from about six weeks on."""
    clock = 6 * 3600 + int(identity[2:]) * 300
    points = [TimingPoint(route[0], depart=clock, activities=("TB",))]
    for origin, destination in pairwise(route):
        entry, exit_ = (STOP if p in (route[0], route[-1]) else PASS for p in (origin, destination))
        clock += round_srt(running_time(SrtKey(origin, destination, "", load, entry, exit_)))
        clock %= 86400
        points.append(TimingPoint(destination, passing=clock))
    points[-1] = TimingPoint(route[-1], arrive=clock, activities=("TF",))
    monday = today + timedelta(days=42 - today.weekday())
    end = monday + timedelta(days=25)
    return Schedule(monday, end, "1111100", tuple(points), timing_load=load, identity=identity)


def cif(schedule: Schedule, operator: str) -> bytes:
    traction, tonnes, mph, _ = split_label(schedule.timing_load)
    dates = f"{schedule.start:%y%m%d}{schedule.end:%y%m%d}{schedule.days}"
    power = f"{'D' if tonnes else 'DMU':3}{tonnes or traction:4}{mph:0>3}"
    what = f" {'F' if tonnes else 'P'}  {schedule.identity}"
    first, *between, last = schedule.points
    records = [
        f"{f'BSN{operator}{schedule.identity}{dates}{what}':50}{power:29}N",
        f"{'BX':11}{operator}Y",
        f"LO{first.tiploc:8}{_time(first.depart)}{'0000':14}TB",
        *(f"LI{point.tiploc:18}{_time(point.passing)}00000000" for point in between),
        f"LT{last.tiploc:8}{_time(last.arrive)}{'0000':10}TF",
    ]
    return "".join(f"{record:80}\n" for record in records).encode()


def _time(seconds: int | None) -> str:
    minutes, half = divmod((seconds or 0) % 86400, 60)
    return f"{minutes // 60:02}{minutes % 60:02}{'H' if half else ' '}"


def sample_train(today: date) -> bytes:
    """Thirty legs, six of which lack an SRT once its load is chosen as 66/2000/60."""
    return cif(train("6Q42", SAMPLE_LOAD, today), "ZZ")
