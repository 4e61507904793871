from dataclasses import asdict
from datetime import date, timedelta
from itertools import pairwise

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from pydantic import TypeAdapter

from benchmarks import suggestions as benchmark
from calculations.report import Report, Result
from calculations.srts import ProposedSrt, SrtKey
from calculations.suggestions.fitting import Fit, fit_catalogue
from catalogue import fitting
from catalogue.models import AgreedSrt, Edition
from catalogue.quality import check_srts, suggest
from tests.calculations.test_suggestions import made_up_railway
from tests.catalogue.fixtures import (
    GEOGRAPHY,
    IMPLIED_SRTS,
    key,
    load_rows,
    loc,
    nwk,
    pif,
    railway,
    tld,
    tlk,
)

pytestmark = pytest.mark.django_db

TODAY = date(2030, 1, 7)
DAY = timedelta(days=1)
LIGHT = "66/1200/60"
POINTS = [f"P{n}" for n in range(41)]


@pytest.fixture
def line():
    """Forty legs on which only a lighter load has SRTs."""
    legs = list(pairwise(POINTS))
    load_rows(railway(*POINTS), tld(LIGHT), *(tlk(key(*leg, load=LIGHT), 300) for leg in legs))
    return [key(*leg) for leg in legs]


def queries(function, argument):
    with CaptureQueriesContext(connection) as made:
        function(argument, on=TODAY)
    return len(made)


def test_the_number_of_queries_does_not_grow_with_the_rows(line):
    rows = [ProposedSrt(leg, 300) for leg in line]
    for count in (1, len(line)):
        assert queries(check_srts, rows[:count]) == 7
        assert queries(suggest, line[:count]) == 7


def test_a_report_survives_being_stored_as_json(line):
    report = check_srts([ProposedSrt(line[0], 900, 890), ProposedSrt(line[1], None)], on=TODAY)
    adapter = TypeAdapter(Report)
    assert [row.result for row in report.rows] == [Result.QUERY, Result.FAIL]
    assert adapter.validate_json(adapter.dump_json(report)) == report


def finding(code, row, **options):
    (report,) = check_srts([row], on=TODAY, **options).rows
    return next((found for found in report.findings if found.code == code), None)


def basis(on):
    found = suggest([key()], on=on)[key()]
    return found and [srt.seconds for srt in found.rests_on]


def test_with_no_catalogue_every_key_is_unknown():
    assert finding("unknown_link", ProposedSrt(key(), 300)).result == Result.FAIL
    assert basis(TODAY) is None


def test_no_rows_make_an_empty_report(line):
    assert check_srts([], on=TODAY) == Report(())


def test_a_key_that_no_database_could_hold_is_unknown(line):
    row = ProposedSrt(SrtKey("P0\0", "'%s\"", "", "\0", "?", ""), 300)
    assert finding("unknown_link", row).result == Result.FAIL


def test_an_unknown_link_is_offered_the_point_between():
    load_rows(railway("P0", "P1", "P2"), nwk("P2", "P1"))
    found = finding("unknown_link", ProposedSrt(key("P0", "P2"), 300))
    assert "P0 to P1 to P2" in found.evidence


def test_a_bus_link_is_no_railway():
    load_rows(railway("ALPHA", "BRAVO"), nwk("ALPHA", "BRAVO", "BUS"))
    assert finding("unknown_link", ProposedSrt(key(line="BUS"), 300)).result == Result.FAIL


def test_suggestions_rest_on_the_srts_in_force_that_day():
    light = key(load=LIGHT)
    load_rows(
        railway("ALPHA", "BRAVO"),
        tld(LIGHT),
        tlk(light, 330, TODAY, TODAY + DAY),
        tlk(light, 300, TODAY - DAY, TODAY + 3 * DAY),
    )
    day = TODAY + DAY
    AgreedSrt.objects.create(
        **asdict(light), seconds=360, start=day, end=day, reference="X", agreed_at=timezone.now()
    )
    found = [basis(TODAY + n * DAY) for n in range(-2, 5)]
    assert found == [None, [300], [330], [360], [300], [300], None]


def test_an_srt_that_runs_out_is_a_gap_and_suggests_its_successor():
    load_rows(railway("ALPHA", "BRAVO"), tlk(key(), 300, end=TODAY))
    row = ProposedSrt(key(), 300)
    assert finding("already_exists", row).result == Result.FAIL
    assert finding("already_exists", row, needed={key(): TODAY + DAY}).result == Result.PASS
    assert basis(TODAY) == [300]


def test_a_changed_srt_is_judged_by_the_others_and_not_by_its_old_value():
    load_rows(railway("ALPHA", "BRAVO"), tld(LIGHT), tlk(key(), 900), tlk(key(load=LIGHT), 300))
    row = ProposedSrt(key(), 330)
    assert finding("out_of_line", row, changing=True).result == Result.PASS
    assert finding("already_exists", row, changing=True) is None


def test_ten_thousand_rows_are_all_checked(line):
    wrong = (key(f"X{n}", "P1", load=f"66/{n}") for n in range(5_000))
    report = check_srts([ProposedSrt(k, 300, 310) for k in (*line * 125, *wrong)], on=TODAY)
    assert [row.result for row in report.rows] == [Result.FAIL] * 10_000
    assert sum(row.suggestion is not None for row in report.rows) == 5_000


def test_a_large_edition_is_fitted_from_a_sample(monkeypatch):
    monkeypatch.setattr(fitting, "SAMPLE_ROWS", 600)
    catalogue, _ = made_up_railway(400)
    srts = (tlk(SrtKey(*row[:6]), row[6]) for row in benchmark.rows_of(catalogue))
    load_rows(railway("P0", "P1"), *map(tld, catalogue.loads), *srts)
    edition = Edition.objects.current().get()
    assert Fit.from_json(edition.fit).layers
    sample = fitting._sample(edition, (move[:2] for move in catalogue.srts))
    assert 600 <= sum(map(len, sample.values())) <= 800


def test_the_hidden_tenth_meets_its_targets(shared_data):
    real = benchmark.read_catalogue(shared_data / GEOGRAPHY, shared_data / IMPLIED_SRTS)
    kept, hidden = benchmark.hide(real, seed=7)
    figures = benchmark.score(hidden, benchmark.by_database(kept, shared_data / GEOGRAPHY))
    assert figures.within_30 >= 0.77
    assert figures.queried <= 0.04
    assert figures.caught >= 0.92
    assert 0.87 <= figures.in_range <= 0.93


def test_the_database_gives_the_same_suggestions_as_the_library():
    catalogue, hidden = made_up_railway()
    geography = pif(
        loc("P0"),
        *map(tld, catalogue.loads),
        *(nwk(*link, metres=metres) for link, metres in catalogue.links.items()),
    )
    rows = [ProposedSrt(*srt) for srt in hidden.items()]
    library = benchmark.by_library(catalogue, fit_catalogue(catalogue))
    assert benchmark.by_database(catalogue, geography)(rows) == library(rows)
