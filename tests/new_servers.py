"""Run the tests that use servers on the RabbitMQ, Redis and Compose of Debian's stable release.

make check-new-servers

debootstrap installs them in a folder, and each program then runs there by chroot. STABLE_ROOT names a folder in
which to keep them between runs.
"""

import os
import shlex
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.cases import EXAMPLES
from tests.support.private import PrivateRabbitMQ, PrivateRedis, find_program, program

RELEASE = "trixie"
PACKAGES = ("docker-compose", "rabbitmq-server", "redis-server")
PROGRAMS = ("docker-compose", "epmd", "rabbitmq-server", "rabbitmqctl", "redis-check-aof", "redis-cli", "redis-server")
PATH_INSIDE = "/usr/lib/rabbitmq/bin:/usr/libexec/docker/cli-plugins:/usr/bin:/usr/sbin"
SUITES = ("blackboard", "commands", "deployments", "faults", "upkeep", "web")


def run(*words):
    subprocess.run([str(word) for word in words], cwd="/", check=True)


def write_script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


def entering(root, *shared):
    """The start of a command line that runs a program in `root`. Its mounts are its own, and end with it.

    Each step becomes the next in the same process, so that a test's signals reach the server.
    """
    steps = []
    for folder in map(Path, ("/proc", "/dev", *shared)):
        inside = root / folder.relative_to("/")
        inside.mkdir(parents=True, exist_ok=True)
        steps.append(shlex.join(["mount", "--rbind", str(folder), str(inside)]))
    chroot = shlex.join([program("chroot"), str(root), "/usr/bin/env"])
    steps.append(f'exec {chroot} --chdir="$PWD" PATH={PATH_INSIDE} "$@"')
    return [program("unshare"), "--mount", "sh", "-c", " && ".join(steps), "enter"]


def install(root):
    if not (root / "usr/bin/apt-get").exists():
        run(program("debootstrap"), "--variant=minbase", RELEASE, root)
    (root / "etc/hosts").write_text(f"127.0.0.1 localhost {os.uname().nodename}\n")
    write_script(root / "usr/sbin/policy-rc.d", "exit 101")  # no package may start its server
    apt_get = [*entering(root), "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "--no-install-recommends"]
    run(*apt_get, "update")
    run(*apt_get, "install", *PACKAGES)


def main(pytest_words):
    if os.geteuid() != 0 or not find_program("debootstrap"):
        sys.exit("This needs root and debootstrap.")
    with TemporaryDirectory() as default_root, TemporaryDirectory() as work:
        root, work = Path(os.environ.get("STABLE_ROOT") or default_root).resolve(), Path(work)
        install(root)
        (work / "bin").mkdir()
        enter = shlex.join(entering(root, work, EXAMPLES.parent))
        for name in PROGRAMS:
            write_script(work / "bin" / name, f'exec {enter} {name} "$@"')
        os.environ |= {"TEST_PROGRAMS": str(work / "bin"), "TMPDIR": str(work), "CI": "true"}
        with PrivateRedis(work / "redis") as redis, PrivateRabbitMQ(work / "rabbitmq") as broker:
            os.environ |= {"PAINTLINE_REDIS_URL": redis.url, "PAINTLINE_AMQP_URL": broker.url}
            words = pytest_words or ["-n", "2", "--dist", "loadfile", *(f"tests/{suite}" for suite in SUITES)]
            status = subprocess.run([sys.executable, "-m", "pytest", *words]).returncode
            run(*entering(root), "dpkg-query", "--show", *PACKAGES)
            return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
