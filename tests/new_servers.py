"""Run the tests that use servers on conda-forge's Redis, RabbitMQ and Compose, which are near the pinned images.

make check-new-servers

Any arguments go to pytest, in place of the usual suites.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.conda import installed
from tests.support.private import PrivateRabbitMQ, PrivateRedis

PACKAGES = ("redis-server=8.8", "rabbitmq-server=4", "docker-compose")
SUITES = ("blackboard", "commands", "deployments", "faults", "upkeep", "web")


def main(pytest_words):
    os.environ |= {"TEST_PROGRAMS": str(installed(*PACKAGES)), "CI": "true"}
    with (
        TemporaryDirectory() as work,
        PrivateRedis(Path(work, "redis")) as redis,
        PrivateRabbitMQ(Path(work, "rabbitmq")) as broker,
    ):
        os.environ |= {"PAINTLINE_REDIS_URL": redis.url, "PAINTLINE_AMQP_URL": broker.url}
        words = pytest_words or ["-n", "2", "--dist", "loadfile", *(f"tests/{suite}" for suite in SUITES)]
        return subprocess.run([sys.executable, "-m", "pytest", *words]).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
