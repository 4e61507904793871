import gzip
import io
import json
from datetime import date, timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from calculations.problems import ReadError
from catalogue import editions
from catalogue.agreed import add_srt
from catalogue.imports import import_bplan, import_timetable
from catalogue.models import Edition, Location, TimingLink
from catalogue.queries import current_edition_id, lines_between, location_names, srts_for
from catalogue.traffic import TrafficCount, operators_on
from tests.catalogue import fixtures
from tests.catalogue.fixtures import key, load_rows, loc, nwk, pif, railway, tld, tlk, train

pytestmark = pytest.mark.django_db

RAILWAY = railway("ALPHA", "BRAVO")


def seconds_in_use():
    return [srt.seconds for srt in srts_for([key()]).get(key(), [])]


def run(*arguments):
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=io.StringIO())
    return out.getvalue()


def test_the_command_stores_the_real_extract_and_counts_rows_that_name_nothing(shared_data):
    files = (fixtures.GEOGRAPHY, "bplan/timing_links_real_50.pif")
    report = json.loads(run("import_bplan", *(shared_data / name for name in files), "--json"))
    assert report == {
        "locations": 11_521,
        "network_links": 41_734,
        "timing_loads": 686,
        "timing_links": 50,
        "timing_links_with_unknown_link": 2,
        "timing_links_with_unknown_load": 2,
        "warnings": [],
        "agreed_srts_that_differ": 0,
        "differences": [],
    }


def test_the_command_prints_a_table_or_a_one_line_cause(tmp_path):
    path = tmp_path / "extract.pif"
    path.write_text(RAILWAY)
    assert "Locations 2 Network links 1" in " ".join(run("import_bplan", path).split())
    with pytest.raises(CommandError, match=r"^absent.pif: Cannot open [^\n]*$"):
        run("import_bplan", tmp_path / "absent.pif")


def test_the_real_timetable_says_who_runs_where(shared_data):
    report = json.loads(run("import_timetable", shared_data / fixtures.TIMETABLE, "--json"))
    assert report["schedules"] == 9_563
    links = [("ACTONW", "STHALL"), ("NOWHERE", "STHALL")]
    west, nowhere = operators_on(links).values()
    assert {"GW", "ZZ"} <= west.keys()
    assert nowhere == {}


def test_a_train_counts_once_on_a_link_and_a_bus_not_at_all():
    count = TrafficCount()
    count.add(train("A", "B", "A", "B", uid="X00001", operator="AA"))
    count.add(train("A", "B", uid="X00002", operator="AA"))
    count.add(train("A", "B", "C", uid="X00001", operator="AA", stp="O"))
    count.add(train("A", "B", uid="X00003", operator="BB", status="B"))
    assert count.rows() == [("A", "B", "AA", 2), ("B", "A", "AA", 1), ("B", "C", "AA", 1)]


def test_a_bad_timetable_leaves_the_old_one_and_bplan_alone(shared_data):
    load_rows(RAILWAY, tlk(key(), 60))
    import_timetable([shared_data / fixtures.H03936])
    cut = (shared_data / fixtures.H03936).read_text()[:-400]
    with pytest.raises(ReadError, match=r"^cut.cif, line \d+: "):
        import_timetable([pif(cut, name="cut.cif")])
    assert operators_on([("SIDCUP", "LEEE")]) == {("SIDCUP", "LEEE"): {"ZZ": 1}}
    assert seconds_in_use() == [60]


@pytest.mark.parametrize(
    ("second_file", "cause"),
    [
        ((tlk(key(), 90) + "TLK\tA\tALPHA").encode(), "srts.pif, line 2: This TLK row stops"),
        (gzip.compress(tlk(key(), 90).encode())[:-8], r"srts.pif, line \d: The compressed file"),
        (b"From,To,SRT\n", "srts.pif, line 1: ‘From,To,SRT’ does not start a BPLAN row"),
        (b"", "srts.pif: The file is empty"),
    ],
    ids=["cut", "cut gzip", "wrong kind", "empty"],
)
def test_a_bad_file_is_named_and_changes_nothing(second_file, cause):
    load_rows(RAILWAY, tlk(key(), 60))
    before = current_edition_id()
    bad = io.BytesIO(second_file)
    bad.name = "srts.pif"
    with pytest.raises(ReadError, match=cause):
        import_bplan([pif(railway("OTHER")), bad])
    assert (current_edition_id(), seconds_in_use()) == (before, [60])
    assert location_names(["ALPHA", "OTHER"]) == {"ALPHA": "Alpha"}


def test_timing_links_alone_cannot_replace_the_catalogue():
    with pytest.raises(ReadError, match="no locations"):
        load_rows(tlk(key(), 60))
    assert current_edition_id() is None


def test_changes_and_deletions_apply_in_order_across_files():
    first = pif(RAILWAY, loc("GONE"), nwk("ALPHA", "BRAVO", "FL"), tlk(key(), 60))
    second = pif(
        tlk(key(), 60, action="D"),
        tlk(key(), 90),
        tlk(key(line="FL"), 30),
        tlk(key(), 120, action="C"),
        tlk(key(line="FL"), 30, action="D"),
        loc("ALPHA", "Renamed", action="C"),
        "LOC\tD\tGONE\r\n",
        nwk("ALPHA", "BRAVO", "FL", action="D"),
    )
    assert import_bplan([first, second])["timing_links"] == 1
    assert seconds_in_use() == [120]
    assert location_names(["ALPHA", "GONE"]) == {"ALPHA": "Renamed"}
    assert lines_between([("ALPHA", "BRAVO")]) == {("ALPHA", "BRAVO"): ("",)}


def test_a_repeated_key_and_a_missing_trailer_are_warned_of():
    summary = load_rows("PIF\t1.0\r\n", RAILWAY, tlk(key(), 60), tlk(key(), 90))
    assert seconds_in_use() == [90]
    assert summary["warnings"] == [
        "extract.pif has a header but no trailer: is it all there?",
        "Rows that repeat an earlier key: 1. The last was kept.",
    ]


def test_the_last_of_a_repeated_key_is_kept_wherever_it_falls_in_a_batch():
    keys = [key(load=f"66/{number % 70}/60") for number in range(250)]
    summary = load_rows(RAILWAY, *(tlk(one, seconds) for seconds, one in enumerate(keys)))
    assert summary["timing_links"] == 70
    assert {one: srt.seconds for one, (srt,) in srts_for(keys).items()} == {
        one: seconds for seconds, one in enumerate(keys)
    }


def test_too_many_rows_of_one_type_are_refused_even_across_files():
    files = [pif(RAILWAY, tld() * 5_000, name=name) for name in ("one.pif", "two.pif")]
    with pytest.raises(ReadError, match=r"two\.pif: The limit is 10,000 TLD rows"):
        import_bplan(files)
    assert current_edition_id() is None


@pytest.mark.parametrize("importer", [import_bplan, import_timetable])
def test_a_file_that_unpacks_without_end_is_refused_before_a_row_is_read(importer):
    bomb = io.BytesIO(gzip.compress(b"not a row\n") + gzip.compress(b"\n" * 2**20) * 9_000)
    with pytest.raises(ReadError, match="unpack"):
        importer([bomb])


def test_an_import_lists_the_agreed_srts_that_it_lacks_or_holds_differently(tmp_path):
    start = date(2030, 1, 7)
    keys = [key(load=f"66/{number}/60") for number in range(54)]
    for one in keys:
        add_srt(key=one, seconds=150, start=start, reference="P-1", now=timezone.now())
    path = tmp_path / "extract.pif"
    path.write_text(RAILWAY + tlk(keys[0], 150, start) + tlk(keys[1], 180))
    report = json.loads(run("import_bplan", path, "--json"))
    assert report["agreed_srts_that_differ"] == 53
    assert report["differences"][:2] == [
        "ALPHA to BRAVO, 66/1/60, stop to stop: 2½ in P-1; BPLAN: Has 3",
        "ALPHA to BRAVO, 66/2/60, stop to stop: 2½ in P-1; BPLAN: Missing",
    ]
    assert report["differences"][50:] == ["3 more, listed on the Agreed SRTs page"]
    assert report["differences"][0] in run("import_bplan", path)
    assert {periods[-1].seconds for periods in srts_for(keys).values()} == {150}


def test_the_old_edition_is_in_use_until_the_new_one_is_complete():
    load_rows(RAILWAY, tlk(key(), 60))
    seen = []
    import_bplan([pif(RAILWAY, tlk(key(), 90))], lambda _: seen.extend(seconds_in_use()))
    assert (set(seen), seconds_in_use()) == ({60}, [90])


def test_replaced_editions_are_cleared_after_a_while():
    load_rows(RAILWAY, tlk(key(), 60))
    load_rows(RAILWAY, tlk(key(), 90))
    assert editions.clear_old_editions(timezone.now()) == 0
    assert editions.clear_old_editions(timezone.now() + timedelta(days=400)) == 1
    assert [row.seconds for row in TimingLink.objects.all()] == [90]
    assert (Edition.objects.count(), Location.objects.count()) == (1, 2)


def test_an_import_taken_for_dead_is_cleared_and_cannot_come_into_use():
    load_rows(RAILWAY, tlk(key(), 60))

    def stall(message):
        editions.clear_old_editions(timezone.now() + editions.SILENCE * 2)

    with pytest.raises(editions.AbandonedError):
        import_bplan([pif(RAILWAY, tlk(key(), 90))], lambda m: "Switching" in m and stall(m))
    assert [row.seconds for row in TimingLink.objects.all()] == seconds_in_use() == [60]
