import pytest

from tests.proposals.admin.driver import Admin


@pytest.fixture
def planner(desk):
    return Admin(desk.planner)


@pytest.fixture
def manager(desk):
    return Admin(desk.manager)
