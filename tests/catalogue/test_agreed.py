from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from threading import Barrier

import pytest
from django.db import IntegrityError, connection, transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from catalogue.agreed import (
    add_srt,
    change_srt,
    each_difference,
    tlk_rows,
)
from catalogue.models import AgreedSrt
from catalogue.queries import srts_for
from catalogue.timelines import value_on
from tests.catalogue.fixtures import LONG_AGO, key, load_rows, railway, tld, tlk

pytestmark = pytest.mark.django_db

RAILWAY = railway("ALPHA", "BRAVO")
NOW = datetime(2030, 1, 1, tzinfo=UTC)


def day(number):
    return date(2030, 1, 1) + timedelta(number)


def add(seconds, start, **fields):
    fields = {"key": key(), "reference": "P-1", **fields}
    return add_srt(seconds=seconds, start=start, now=NOW, **fields)


def change(seconds, start):
    return change_srt(key=key(), seconds=seconds, start=start, reference="P-2", now=NOW)


def values():
    return [(srt.seconds, srt.start, srt.end) for srt in srts_for([key()])[key()]]


def test_an_added_srt_ends_before_any_later_row():
    load_rows(RAILWAY, tlk(key(), 60, day(20)))
    add(90, day(10))
    add(120, day(0))
    assert values() == [(120, day(0), day(9)), (90, day(10), day(19)), (60, day(20), None)]


def test_nothing_is_added_on_a_date_that_has_a_value():
    load_rows(RAILWAY, tlk(key(), 60, end=day(5)))
    assert add(90, day(5)) is None
    assert add(90, day(6)).end is None
    assert add(120, day(7)) is None
    assert AgreedSrt.objects.count() == 1


def test_a_change_ends_the_old_row_and_survives_an_import():
    load_rows(RAILWAY, tlk(key(), 60))
    assert change(90, day(10)).previous_seconds == 60
    change(120, day(20))
    load_rows(RAILWAY, tlk(key(), 30))
    assert values() == [(30, LONG_AGO, day(9)), (90, day(10), day(19)), (120, day(20), None)]
    srt = value_on(srts_for([key()])[key()], day(10))
    assert (srt.seconds, srt.reference) == (90, "P-2")


def test_a_second_change_from_the_same_day_supersedes_the_first_and_keeps_it():
    first = change(90, day(10))
    change(120, day(10))
    first.refresh_from_db()
    assert (first.seconds, first.superseded_at) == (90, NOW)
    assert values() == [(120, day(10), None)]


def test_the_database_refuses_rows_that_overlap():
    add(90, day(10))
    earlier = add(60, day(0))
    overlapping = AgreedSrt(**asdict(key()), seconds=1, start=day(99), agreed_at=NOW)
    earlier.end = day(10)
    for row in (overlapping, earlier):
        with pytest.raises(IntegrityError, match="never_overlap"), transaction.atomic():
            row.save()


@pytest.mark.django_db(transaction=True)
def test_of_two_cases_entering_one_srt_at_once_only_one_does():
    if connection.vendor == "sqlite" and connection.is_in_memory_db():
        pytest.skip("threads cannot wait for each other's locks on a database in memory")
    barrier = Barrier(2)

    def enter(seconds):
        try:
            barrier.wait()
            with transaction.atomic():
                lines = sorted(map(str, range(20)), reverse=seconds == 60)
                return [bool(add(seconds, day(0), key=key(line=line))) for line in lines]
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(enter, [60, 90])) == [[False] * 20, [True] * 20]


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.sampled_from([add, change]), st.integers(0, 8)), max_size=6))
def test_each_entry_holds_on_its_first_day_and_leaves_earlier_days_alone(small_bplan, entries):
    def daily():
        periods = srts_for([key()]).get(key(), [])
        found = (value_on(periods, day(n)) for n in range(9))
        return [srt.seconds if srt else None for srt in found]

    AgreedSrt.objects.all().delete()
    for seconds, (enter, start) in enumerate(entries, 100):
        before = daily()
        was_entered = enter(seconds, day(start))
        assert bool(was_entered) == (enter is change or before[start] is None)
        assert daily()[: start + 1] == [*before[:start], seconds if was_entered else before[start]]
        assert all(first[2] < second[1] for first, second in pairwise(values()))


@pytest.fixture
def small_bplan():
    load_rows(RAILWAY, tlk(key(), 60, day(2), day(4)), tlk(key(), 90, day(7)))


def test_exported_rows_import_unchanged_and_then_nothing_differs():
    geography = RAILWAY + tld("20/2/400/60/C")
    load_rows(geography, tlk(key(), 60, day(20)))
    rows = [add(150, day(0)), add(0, day(3), key=key(line="fl", load="20/2/400/60/C", exit="pass"))]
    assert tlk_rows(rows[:1]) == (
        "TLK\tA\tALPHA\tBRAVO\t   \t66\t1800 \t60\t \t0\t0\t"
        "01-01-2030 00:00:00\t20-01-2030 23:59:59\t+02'30\tP-1\r\n"
    )
    assert [found.agreed for found in each_difference()] == rows
    load_rows(geography, tlk_rows(rows))
    imported = srts_for((row.key for row in rows), bplan_only=True)
    for row in rows:
        (srt,) = imported[row.key]
        assert (srt.seconds, srt.start, srt.end) == (row.seconds, row.start, row.end)
    assert list(each_difference()) == []


@pytest.mark.parametrize(
    ("bplan", "expected"),
    [
        ([], [(day(0), None)]),
        ([tlk(key(), 60)], [(day(0), 60)]),
        ([tlk(key(), 90, day(0))], []),
        ([tlk(key(), 60, day(0))], [(day(0), 60)]),
        ([tlk(key(), 90, day(0), day(4))], [(day(5), None)]),
        ([tlk(key(), 90, day(0)), tlk(key(), 120, day(7))], [(day(7), 120)]),
        ([tlk(key(), 90, end=day(4))], [(day(5), None)]),
        ([tlk(key(), 90), tlk(key(), 120, day(7))], [(day(7), 120)]),
        ([tlk(key(), 90, end=day(4)), tlk(key(), 90, day(5))], []),
    ],
)
def test_differences_give_the_first_day_on_which_bplan_disagrees(bplan, expected):
    add(90, day(0))
    load_rows(RAILWAY, *bplan)
    assert [(found.day, found.bplan_seconds) for found in each_difference()] == expected
