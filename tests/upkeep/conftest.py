import pytest

from blackboard.stores.redis import RedisStore
from tests.upkeep.stored import put_keys


@pytest.fixture
def store(deployed):
    store = RedisStore(deployed.servers.redis_url, deployed.servers.line)
    yield store
    store.close()


@pytest.fixture
def stored(store):
    put_keys(store)
    return store
