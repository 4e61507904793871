import pytest

from catalogue.routing import points_between
from tests.catalogue import fixtures
from tests.catalogue.fixtures import key, load_rows, loc, nwk, railway, tlk

pytestmark = pytest.mark.django_db

MAIN_LINE = railway("A", "B", "C")


def test_the_route_leaves_out_its_ends():
    load_rows(MAIN_LINE)
    assert (points_between("A", "C"), points_between("A", "B")) == (["B"], [])


def test_a_bus_is_no_route():
    load_rows(MAIN_LINE, nwk("C", "A", "BUS"))
    assert points_between("C", "A") is None
    assert points_between("A", "NOWHERE") is None


@pytest.mark.parametrize(
    "short_cut",
    [
        loc("X") + nwk("A", "X", metres=0) + nwk("X", "C", metres=1),
        loc("X") + nwk("A", "X", metres=500) + nwk("X", "C", metres=500, directions="UU"),
        loc("X", kind="O") + nwk("A", "X", metres=1800) + nwk("X", "C", metres=1800),
    ],
    ids=["unreliable distances", "reversal", "siding"],
)
def test_a_doubtful_short_cut_is_avoided(short_cut):
    load_rows(MAIN_LINE, short_cut)
    assert points_between("A", "C") == ["B"]


def test_links_with_srts_are_preferred_as_soon_as_they_are_imported():
    loop = loc("X") + nwk("A", "X", metres=2100) + nwk("X", "C")
    load_rows(MAIN_LINE, loop)
    assert points_between("A", "C") == ["B"]
    load_rows(MAIN_LINE, loop, tlk(key("A", "X"), 60))
    assert points_between("A", "C") == ["X"]


def test_a_real_train_is_followed_across_south_london(shared_data):
    fixtures.load_real_catalogue(shared_data)
    real = [point.tiploc for point in fixtures.real_train(shared_data).points]
    assert points_between("LEWISHM", "VOLTRDJ") == real[15:19]
