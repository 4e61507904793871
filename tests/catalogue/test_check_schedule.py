import io
import json
from datetime import date

import pytest
from django.core.management import CommandError, call_command

from catalogue.readers.timetable import read_schedules
from tests.catalogue.cif_writer import bs, bx, cif, cr, li, lo, lt
from tests.catalogue.fixtures import (
    H03936,
    LOAD,
    key,
    load_real_route,
    load_rows,
    nwk,
    railway,
    tld,
    tlk,
)

pytestmark = pytest.mark.django_db

HEAVY, LIGHT = "66/1800/60/H", "66/600/75"
RUN = (lo("ALPHA", "1000"), lt("BRAVO", "1005"))


def output(file, *arguments):
    out = io.StringIO()
    call_command("check_schedule", str(file), *arguments, stdout=out)
    return out.getvalue()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "trains.cif"


@pytest.fixture
def check(file):
    """Checks records against a line where 1800 tonnes fits two loads and 600 tonnes fits one."""
    load_rows(
        *(railway("ALPHA", "BRAVO", "CHARLIE", "DELTA"), nwk("CHARLIE", "BRAVO")),
        *(tld(HEAVY), tld(LIGHT), tlk(key(), 240, end=date(2031, 6, 30))),
        tlk(key("BRAVO", "CHARLIE"), 180, start=date(2031, 1, 6)),
    )

    def run(*records, arguments=("--timing-load", LOAD)):
        file.write_bytes(cif(*records))
        return json.loads(output(file, "--json", *arguments))["schedules"]

    return run


def legs(train, *names):
    found = [tuple(leg[name] for name in names) for leg in train["legs"]]
    return found if len(names) > 1 else [value for (value,) in found]


def test_a_leg_has_the_keys_that_scripts_rely_on(check):
    (train,) = check(bs(), lo("ALPHA", "1000", allowances=("H", "1", "")), lt("BRAVO", "1005"))
    promised = {
        **{"from": "ALPHA", "to": "BRAVO", "line": "", "entry": "stop", "exit": "stop"},
        **{"net_seconds": 210, "srt_seconds": 240, "status": "ok", "too_fast": True},
    }
    assert train["uid"] == "A00001"
    assert train["legs"][0].items() >= promised.items()


@pytest.mark.parametrize(
    "lone", [bs("C00001", stp="C"), bs("C00001", end=None, days="", action="D")], ids=["C", "D"]
)
def test_a_lone_cancellation_or_deletion_takes_nothing_from_the_next_train(check, lone):
    assert [(t["uid"], legs(t, "status")) for t in check(lone, bs(), *RUN)] == [("A00001", ["ok"])]
    assert check(lone, bs(), *RUN, arguments=("--uid", "C00001")) == []


def test_each_overlay_of_a_uid_is_checked_over_its_own_dates(check):
    overlay = bs(start=date(2031, 6, 30), end=date(2031, 7, 4), stp="O")
    trains = check(
        *(bs(), *RUN, bs("B00002"), *RUN, overlay, *RUN),
        arguments=("--uid", "a00001", "--timing-load", LOAD),
    )
    assert [(train["stp"], legs(train, "status", "first_uncovered")) for train in trains] == [
        ("P", [("ok", None)]),
        ("O", [("missing_srt", "2031-07-01")]),
    ]


def test_a_reversal_visits_a_tiploc_twice(check):
    (train,) = check(
        *(bs(), lo("BRAVO", "1000"), li("CHARLIE", "1003", "1010", activity="RM")),
        *(li("BRAVO", passing="1014", suffix="2"), lt("CHARLIE", "1019", suffix="2")),
    )
    assert legs(train, "from", "to", "exit", "net_seconds") == [
        ("BRAVO", "CHARLIE", "stop", 180),
        ("CHARLIE", "BRAVO", "pass", 240),
        ("BRAVO", "CHARLIE", "stop", 300),
    ]


def test_activities_that_run_together_are_split():
    data = cif(bs(), lo("ALPHA", "1000", activity="T -D"), lt("BRAVO", "1005", activity="TFRM-U"))
    (train,) = read_schedules(io.BytesIO(data))
    assert [point.activities for point in train.points] == [("T", "-D"), ("TF", "RM", "-U")]


@pytest.mark.parametrize(
    ("passing", "seconds"), [("0001", [180, 240]), ("0000H", [150, 270]), ("0000", [120, 300])]
)
def test_a_run_crosses_midnight_unmarked(check, passing, seconds):
    (train,) = check(bs(), lo("ALPHA", "2358"), li("BRAVO", passing=passing), lt("CHARLIE", "0005"))
    assert legs(train, "net_seconds") == seconds
    assert legs(train, "exit") == ["pass", "stop"]


def test_public_times_play_no_part_in_a_leg(check):
    (train,) = check(
        *(bs(), lo("ALPHA", "1000", public="0915")),
        *(li("BRAVO", "1005", "1005", public="11301131"), lt("CHARLIE", "1008", public="2300")),
    )
    assert legs(train, "net_seconds", "exit") == [(300, "stop"), (180, "stop")]


def changing_load(**change):
    return (
        *(bs(), lo("ALPHA", "1000"), cr("BRAVO", **change), li("BRAVO", "1005", "1020")),
        *(cr("CHARLIE"), li("CHARLIE", "1025", "1040"), lt("DELTA", "1045")),
    )


def test_a_change_of_load_holds_from_its_point_until_the_next(check):
    (train,) = check(*changing_load(load="600", speed="075"))
    assert legs(train, "timing_load") == [LOAD, LIGHT, LOAD]
    assert legs(train, "status") == ["ok", "missing_srt", "missing_srt"]


def test_a_change_of_identity_alone_keeps_the_load(check):
    (train,) = check(*changing_load(identity="6Z99"))
    assert legs(train, "timing_load") == [LOAD] * 3


def test_a_second_label_settles_the_load_after_a_change(check):
    (train,) = check(*changing_load(load="999"))
    assert legs(train, "status")[1] == "choose_timing_load"
    both = ("--timing-load", LOAD, "--timing-load", "60H66S18")
    (train,) = check(*changing_load(load="999"), arguments=both)
    assert legs(train, "timing_load") == [LOAD, HEAVY, LOAD]


@pytest.mark.parametrize(("days", "status"), [("1111100", "ok"), ("1111110", "missing_srt")])
def test_a_start_date_that_is_not_a_running_day_needs_no_srt(check, days, status):
    saturday = date(2031, 1, 4)
    (train,) = check(bs(start=saturday, days=days), lo("BRAVO", "1000"), lt("CHARLIE", "1003"))
    assert legs(train, "status") == [status]


def test_an_unknown_tiploc_or_operator_spoils_only_its_own_legs(check):
    (train,) = check(
        *(bs(), bx("Q9"), lo("ALPHA", "1000"), li("BRAVO", "1005", "1006"), lt("NOWHERE", "1010"))
    )
    assert legs(train, "status") == ["ok", "no_link"]


def test_loads_that_fit_alike_are_offered_and_never_picked(check, file):
    (train,) = check(bs(), *RUN, arguments=())
    assert legs(train, "status", "srt_seconds") == [("choose_timing_load", None)]
    assert [each["label"] for each in train["choices"][0]["candidates"]] == [LOAD, HEAVY]
    assert "Choose the load from ALPHA" in output(file)


def test_a_bus_needs_no_srts(check, file):
    (bus,) = check(bs(status="B"), lo("DELTA", "1000"), lt("ALPHA", "1030"))
    assert legs(bus, "status") == ["ok"]
    assert "needs no SRTs" in output(file)


@pytest.mark.parametrize(
    ("records", "arguments", "cause"),
    [
        ((bs(), *RUN), ("--uid", "Z99999"), "no train with the UID ‘Z99999’"),
        ((bs(), *RUN), ("--timing-load", "66/1800/6"), "Did you mean 66/1800/60"),
        ((bs(), *RUN), ("--timing-load", "\0\n"), "No timing load is called"),
        ((bs(), RUN[0]), (), "Line 2: The file is cut short"),
    ],
)
def test_bad_input_stops_with_a_cause_on_one_line(check, records, arguments, cause):
    with pytest.raises(CommandError, match=cause) as error:
        check(*records, arguments=arguments)
    assert "\n" not in str(error.value)


def test_an_empty_catalogue_is_pointed_out(file):
    file.write_bytes(cif(bs(), *RUN))
    assert "The catalogue is empty" in output(file)


def test_a_real_freight_train_lacks_its_first_three_and_last_seven_srts(shared_data):
    load_real_route(shared_data)
    arguments = (shared_data / H03936, "--timing-load", LOAD)
    (train,) = json.loads(output(*arguments, "--json"))["schedules"]
    assert legs(train, "status") == ["missing_srt"] * 3 + ["ok"] * 22 + ["missing_srt"] * 7
    assert "10 missing SRT and 22 ok" in output(*arguments)


def test_the_real_json_feed_is_checked(shared_data):
    report = json.loads(output(shared_data / "json/nr_schedule_2020-05_excerpt.ndjson", "--json"))
    assert sum(len(train["legs"]) for train in report["schedules"]) == 152
