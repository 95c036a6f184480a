import pytest


@pytest.fixture(params=["lookahead", "paper"])
def policy(request):
    return request.param
