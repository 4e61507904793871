import pytest

from tests.proposals.api.tool import Tool


@pytest.fixture
def tool(desk):
    """The operator's."""
    return Tool(desk.operator)
