import pytest

from benchmarks.national import write_extract
from catalogue.imports import import_bplan
from tests.catalogue.fixtures import railway, tld


@pytest.fixture
def geography(tmp_path):
    path = tmp_path / "geography.pif"
    loads = "".join(tld(f"66/{tonnes}/75") for tonnes in range(400, 2400, 100))
    path.write_text(railway(*(f"P{number}" for number in range(40))) + loads)
    return path


def test_the_extract_imports_with_exactly_the_rows_asked_for(db, tmp_path, geography):
    write_extract(tmp_path / "national.pif", 300, geography=geography)
    summary = import_bplan([tmp_path / "national.pif"])
    assert (summary["timing_links"], summary["warnings"]) == (300, [])
    assert summary["timing_links_with_unknown_link"] == 0
    assert summary["timing_links_with_unknown_load"] == 0


def test_the_seed_decides_the_extract(tmp_path, geography):
    def extract(seed):
        write_extract(tmp_path / "national.pif", 100, seed=seed, geography=geography)
        return (tmp_path / "national.pif").read_bytes()

    assert extract(1) == extract(1) != extract(2)
