from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pydantic import TypeAdapter

from calculations.report import Report, Result
from calculations.srts import ProposedSrt
from catalogue.quality import check_srts, suggest
from tests.catalogue.fixtures import key, load_rows, railway, tld, tlk

pytestmark = pytest.mark.django_db

TODAY = date(2030, 1, 7)
LIGHT = "66/1200/60"
POINTS = [f"P{n}" for n in range(41)]


@pytest.fixture
def line():
    """Forty legs on which only a lighter load has SRTs."""
    legs = list(zip(POINTS, POINTS[1:], strict=False))
    load_rows(railway(*POINTS), tld(LIGHT), *(tlk(key(*leg, load=LIGHT), 300) for leg in legs))
    return [key(*leg) for leg in legs]


def queries(call):
    with CaptureQueriesContext(connection) as made:
        call()
    return len(made)


def test_the_number_of_queries_does_not_grow_with_the_rows(line):
    rows = [ProposedSrt(leg, 300) for leg in line]
    assert queries(lambda: check_srts(rows[:1], on=TODAY)) <= 9
    assert queries(lambda: check_srts(rows, on=TODAY)) <= 9
    assert queries(lambda: suggest(line, on=TODAY)) <= 7


def test_a_report_survives_being_stored_as_json(line):
    report = check_srts([ProposedSrt(line[0], 900, 890), ProposedSrt(line[1], None)], on=TODAY)
    adapter = TypeAdapter(Report)
    assert [row.result for row in report.rows] == [Result.QUERY, Result.FAIL]
    assert adapter.validate_json(adapter.dump_json(report)) == report
