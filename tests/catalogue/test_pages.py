import csv
import io
from datetime import UTC, date, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import load_workbook

from catalogue.agreed import add_srt, tlk_rows
from participants.models import Organisation, Role, User
from tests.catalogue.fixtures import key, load_rows, loc, nwk, railway, tlk

START = date(2030, 1, 7)


@pytest.fixture(autouse=True)
def viewer(db, client):
    load_rows(
        railway("ALPHA", "BRAVO", "CHARLIE"),
        loc("ALPHSIG", "Alpha Signal 12", kind="O"),
        loc("ALPHBUS", "Alpha <b>Bus</b>"),
        nwk("ALPHSIG", "ALPHA"),
        nwk("ALPHBUS", "ALPHA", "BUS"),
        nwk("ALPHA", "BRAVO", "FL"),
        tlk(key(), 150),
    )
    organisation = Organisation.objects.create(name="Made-up Trains", code="MU")
    client.force_login(
        User.objects.create_user("viewer@example.com", role=Role.VIEWER, organisation=organisation)
    )


def agree(reference="P-1", seconds=210, **parts):
    now = datetime(2029, 12, 3, tzinfo=UTC)
    return add_srt(key=key(**parts), seconds=seconds, start=START, reference=reference, now=now)


def look_up(client, **query):
    return client.get(reverse("catalogue"), query)


def agreed(client, **query):
    return client.get(reverse("catalogue-agreed"), query)


@pytest.mark.parametrize("name", ["", "-agreed", "-locations", "-lines"])
def test_every_page_needs_signing_in(client, name):
    assert client.get(reverse(f"catalogue{name}")).status_code == 200
    client.logout()
    assert client.get(reverse(f"catalogue{name}")).status_code == 302


def test_a_link_shows_its_srts_and_the_case_that_agreed_each(client):
    agree(exit="pass")
    page = look_up(client, origin="alpha", destination="Bravo", on=START)
    ((line, (row,)),) = page.context["grids"]
    assert (line, [srt and srt.seconds for srt in row.srts]) == ("", [150, 210, None, None])
    assert "2½" in page.text
    assert 'href="/proposals/P-1/"' in page.text


def test_an_srt_that_starts_later_is_listed_apart(client):
    agree(exit="pass")
    page = look_up(client, origin="ALPHA", destination="BRAVO", on="2029-01-01")
    assert [srt.reference for srt in page.context["others"]] == ["P-1"]


def test_points_with_no_link_are_offered_the_links_that_exist(client):
    page = look_up(client, origin="ALPHA", destination="CHARLIE")
    assert "no rail link directly between" in page.text
    assert page.context["onward"] == [("Bravo", "BRAVO")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alph", "Several locations match"),
        ("zulu", "No location has"),
        ("zu\0lu", "There is a problem"),
    ],
)
def test_an_unclear_location_is_asked_about(client, text, message):
    page = look_up(client, origin=text)
    assert message in page.text
    assert "<b>" not in page.text


@pytest.mark.parametrize(
    ("text", "tiplocs"),
    [
        ("alph", ["ALPHA", "ALPHSIG", "ALPHBUS"]),
        ("alphbus", ["ALPHBUS"]),
        ("12 alpha", ["ALPHSIG"]),
        ("%", []),
        ("\0", []),
    ],
)
def test_type_ahead_puts_railway_stations_first(client, text, tiplocs):
    found = client.get(reverse("catalogue-locations"), {"q": text}).json()["locations"]
    assert [location["tiploc"] for location in found] == tiplocs


@pytest.mark.parametrize(("origin", "lines"), [("alpha", ["", "FL"]), ("x\0", []), ("", [])])
def test_the_lines_on_a_link_are_given_as_json(client, origin, lines):
    response = client.get(reverse("catalogue-lines"), {"from": origin, "to": "BRAVO"})
    assert response.json() == {"lines": lines}


@pytest.mark.parametrize(
    ("query", "references"),
    [
        ({}, ["P-2", "P-1"]),
        ({"location": "Charlie"}, ["P-2"]),
        ({"timing_load": "170"}, ["P-2"]),
        ({"reference": "p-1"}, ["P-1"]),
        ({"on": "2030-01-06"}, []),
        ({"since": "2029-12-04"}, []),
        ({"bplan": "differs"}, ["P-2"]),
    ],
)
def test_the_list_and_its_export_follow_the_same_filters(client, query, references):
    first = agree(line="FL")
    agree("P-2", origin="BRAVO", destination="CHARLIE", load="170//100")
    load_rows(railway("ALPHA", "BRAVO", "CHARLIE"), tlk_rows([first]))
    assert [row.reference for row in agreed(client, **query).context["page"]] == references
    exported = agreed(client, format="tlk", **query).text.splitlines()
    assert [row.split("\t")[-1] for row in exported] == references


def test_a_bad_filter_is_shown_and_exports_nothing(client):
    agree(line="FL")
    page = agreed(client, format="csv", on="soon")
    assert "Enter a valid date" in page.text
    assert "Content-Disposition" not in page


def test_spreadsheets_hold_the_values_and_no_formula(client):
    agree(line="=A1")
    _, row = csv.reader(io.StringIO(agreed(client, format="csv").content.decode("utf-8-sig")))
    assert row[6:] == ["3.5", "2030-01-07", "", "P-1", "2029-12-03", "Missing"]
    assert not row[2].startswith("=")
    sheet = load_workbook(io.BytesIO(agreed(client, format="xlsx").content)).active
    assert (sheet["C2"].value, sheet["C2"].data_type, sheet["G2"].value) == ("=A1", "s", 3.5)


def test_queries_do_not_grow_with_the_srts_shown(client):
    def queries():
        with CaptureQueriesContext(connection) as made:
            agreed(client)
            look_up(client, origin="ALPHA", destination="BRAVO", on=START)
        return len(made)

    agree(line="FL")
    few = queries()
    for number in range(20):
        agree(load=f"66/{number}/60")
    assert queries() == few
