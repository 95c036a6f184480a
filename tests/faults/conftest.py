from contextlib import ExitStack

import pytest

from tests.faults.rig.line import FaultyLine
from tests.faults.rig.proxy import Proxy
from tests.support.private import PrivateRedis


@pytest.fixture
def line(redis_url, amqp_url, tmp_path):
    with FaultyLine(redis_url, amqp_url, tmp_path) as line:
        yield line


@pytest.fixture
def private_redis(tmp_path):
    with PrivateRedis(tmp_path / "redis") as server:
        yield server


@pytest.fixture
def proxy_to():
    with ExitStack() as proxies:
        yield lambda url: proxies.enter_context(Proxy(url))
