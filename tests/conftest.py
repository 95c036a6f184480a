import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support import servers as finding
from tests.support.deployed import DeployedLine, forget_line, fresh_name
from workstation_agent.servers import Servers

settings.register_profile("repeatable", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow])
settings.load_profile("repeatable")

# A developer's own settings must not steer a test at their real line.
for variable in ("PAINTLINE_LINE", "PAINTLINE_TOKEN", "PAINTLINE_TIMEOUT", "PAINTLINE_LOG_JSON"):
    os.environ.pop(variable, None)


@pytest.hookimpl(tryfirst=True)  # before -m chooses among them
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("page")


def pytest_collection_finish():
    """The collected tests live to the end, and looking for garbage among them again and again is slow."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def redis_url():
    with finding.redis_url() as url:
        yield url


@pytest.fixture(scope="session")
def amqp_url():
    with finding.amqp_url() as url:
        yield url


@pytest.fixture
def line_name(redis_url):
    name = fresh_name()
    yield name
    forget_line(redis_url, name)


@pytest.fixture
def deployed(redis_url, amqp_url, tmp_path):
    with DeployedLine(Servers(amqp_url=amqp_url, redis_url=redis_url, line=fresh_name()), tmp_path) as line:
        yield line
