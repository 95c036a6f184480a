"""Find a Redis and a RabbitMQ: those that the environment names, else containers, else those on this machine."""

import os
from contextlib import contextmanager

import pytest

from blackboard.errors import Unreachable
from blackboard.stores.redis import RedisStore
from coordinator.deployments.deployment import RABBITMQ_IMAGE, REDIS_IMAGE
from workstation_agent.servers import DEFAULT_AMQP_URL, DEFAULT_REDIS_URL, Servers
from workstation_agent.transports.tap import check_broker


def missing(reason):
    """Skip a test for want of something outside Python, except in CI, where that would hide it for good."""
    if os.environ.get("CI"):
        pytest.fail(f"{reason} (in CI this may not be skipped)", pytrace=False)
    pytest.skip(reason)


def engine_answers():
    import docker

    try:
        client = docker.from_env(timeout=5)
        return client.ping()
    except Exception:  # the client has no common base for its many ways of not connecting
        return False


@contextmanager
def redis_url():
    named = os.environ.get("PAINTLINE_REDIS_URL")
    if not named and engine_answers():
        from testcontainers.community.redis import RedisContainer

        with RedisContainer(REDIS_IMAGE) as container:
            yield f"redis://{container.get_container_host_ip()}:{container.get_exposed_port(6379)}/0"
        return
    try:
        RedisStore(named or DEFAULT_REDIS_URL, "check").now()
    except Unreachable:
        missing("needs Redis: start Docker, install redis-server, or set PAINTLINE_REDIS_URL")
    yield named or DEFAULT_REDIS_URL


@contextmanager
def amqp_url():
    named = os.environ.get("PAINTLINE_AMQP_URL")
    if not named and engine_answers():
        from testcontainers.community.rabbitmq import RabbitMqContainer

        with RabbitMqContainer(RABBITMQ_IMAGE) as container:
            yield f"amqp://guest:guest@{container.get_container_host_ip()}:{container.get_exposed_port(5672)}/%2F"
        return
    try:
        check_broker(Servers(amqp_url=named or DEFAULT_AMQP_URL, line=f"check-{os.urandom(4).hex()}"))
    except Unreachable:
        missing("needs RabbitMQ: start Docker, install rabbitmq-server, or set PAINTLINE_AMQP_URL")
    yield named or DEFAULT_AMQP_URL
