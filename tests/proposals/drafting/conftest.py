import pytest

from proposals.demo import railway
from tests.proposals.desk import LOAD, ROUTE
from tests.proposals.drafting.driver import Driver


@pytest.fixture
def operator(desk):
    return Driver(desk.operator)


@pytest.fixture
def cif(desk):
    """Seven legs, of which three lack an SRT."""
    return railway.cif(railway.train("6Q42", LOAD, desk.today, ROUTE), "ZZ")
