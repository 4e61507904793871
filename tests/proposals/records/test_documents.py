import hashlib
import io
import re
import tracemalloc
import zipfile
from random import Random
from urllib.parse import unquote

from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import escape

from proposals import services
from proposals.pages.records.zips import file_names
from tests.proposals.desk import OTHER_LOAD, ROUTE
from tests.proposals.records.leaks import OF_THE_TOVR, RESPONSE, case_with_secrets, found_in


def fetch(client, user, name, subject):
    client.force_login(user)
    return client.get(reverse(name, args=[subject]))


def unzipped(response):
    with zipfile.ZipFile(io.BytesIO(response.getvalue())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def secrets_in(client, user, kind, subject):
    """What the page and the zip both hold; None where there is no record."""
    page, archive = (fetch(client, user, f"{kind}-{form}", subject) for form in ("record", "zip"))
    if (page.status_code, archive.status_code) == (404, 404):
        return None
    assert found_in(page.text) == found_in(str(unzipped(archive)))
    return found_in(page.text)


def test_a_record_holds_only_what_its_reader_may_see(desk, client):
    case = case_with_secrets(desk)
    own, said, name = set(OF_THE_TOVR), {RESPONSE}, {"Operator Trains"}
    readers = (desk.viewer, desk.planner, desk.consultee, desk.rival, desk.outsider)

    def found(kind, subject):
        return [secrets_in(client, reader, kind, subject) for reader in readers]

    assert found("case", case) == [own, own | said, None, None, None]
    assert found("proposal", case.proposal) == [name, name | said, set(), said, None]
    desk.advance(case, "closed")
    assert found("case", case) == [own | said, own | said, None, None, None]
    assert found("proposal", case.proposal) == [name | said, name | said, said, said, set()]


def test_a_record_counts_the_checks_passed_and_lists_the_rest(desk, client):
    case = desk.tovr()
    page = fetch(client, desk.operator, "case-record", case).text
    for row in case.proposal.report.rows:
        passed = [finding for finding in row.findings if finding.result == "pass"]
        assert f"{len(passed)} checks passed" in page
        assert [f for f in row.findings if escape(f.message) not in page] == passed


def test_a_draft_has_no_record(desk, client):
    assert secrets_in(client, desk.operator, "case", desk.draft()) is None


def test_the_record_of_a_change_has_its_decision_and_appeal(desk, client):
    case = desk.change(at="appeal")
    services.record_appeal(case.proposal, desk.act(desk.consultee), grounds="<b>Too long</b>")
    page = fetch(client, desk.operator, "case-record", case).text
    for text in ("Mean 52 s", "The evidence supports", "Appeal by Consultee", "&lt;b&gt;Too long"):
        assert text in page


def with_files(desk, *files):
    case = desk.draft()
    for name, content in files:
        services.add_evidence(case, desk.act(desk.operator), ContentFile(content, name))
    return desk.step(case)


def test_the_zip_stands_alone_with_each_file_under_its_own_name(desk, client):
    files = [("RUNS.csv", b"second"), ("con.txt", b"third"), ('é #1?".pdf', b"fourth")]
    case = with_files(desk, *files)
    members = unzipped(fetch(client, desk.operator, "case-zip", case))
    document = members.pop(f"{case}.html").decode()
    assert members.pop("evidence/runs.csv").startswith(b"Made-up")
    assert members == {
        "evidence/RUNS (2).csv": b"second",
        "evidence/_con.txt": b"third",
        "evidence/é #1__.pdf": b"fourth",
    }
    links = {unquote(link) for link in re.findall(r'(?:href|src)="([^"]*)"', document)}
    assert links == {"evidence/runs.csv", *members}
    assert hashlib.sha256(b"third").hexdigest() in document


def test_a_lost_file_is_reported_in_a_zip_that_still_opens(desk, client):
    case = with_files(desk, ("lost.csv", b"lost"))
    case.evidence.get(name="lost.csv").file.delete(save=False)
    members = unzipped(fetch(client, desk.operator, "case-zip", case))
    assert list(members) == [f"{case}.html", "evidence/runs.csv"]
    assert b"evidence/lost.csv is not in this zip" in members[f"{case}.html"]


def test_a_zip_is_sent_without_being_held_in_memory(desk, client):
    case = with_files(desk, ("big.bin", Random(1).randbytes(8 * 2**20)))
    tracemalloc.start()
    response = fetch(client, desk.operator, "case-zip", case)
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.reset_peak()
    size = sum(map(len, response.streaming_content))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert size > 8 * 2**20 > held
    assert peak - held < 2**20


def test_a_records_cost_does_not_grow_with_its_trains(desk, client):
    trains = tuple(desk.train(f"6Q4{n}", OTHER_LOAD) for n in range(3))
    counts = []
    for content in ((desk.train(route=ROUTE[:6]),), trains):
        case = desk.tovr(at="enter", trains=content)
        client.force_login(desk.operator)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse("case-record", args=[case])).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_names_are_safe_and_distinct_on_any_system():
    chance = Random(1)
    parts = ["..", "NUL", " (2)", "e\u0301", "🚂" * 40, *'aA. /\\:*"\0\n\u202eé']
    names = ["".join(chance.choices(parts, k=chance.randrange(6))) for _ in range(500)]
    safe = list(file_names(names))
    assert len({name.casefold() for name in safe}) == len(names)
    for name in safe:
        assert re.fullmatch(r'[^<>:"/\\|?*\x00-\x1f\u202e]+', name)
        assert name == name.strip(". ") and len(name.encode()) < 130
        assert name.partition(".")[0].strip() != "NUL"
