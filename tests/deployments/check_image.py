"""Build deploy/Dockerfile with buildah, and run a line from the image: `make check-image`.

No engine and no registry of images is needed. The base is a minimal Debian with its Python, made by debootstrap;
it is kept in ~/.cache/paintline, or in the folder that BASE_ROOT names.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from textwrap import dedent

import httpx
import pytest

from tests.deployments.platforms import IMAGE_CHECK, IMAGE_ENTRYPOINT, ROOT, containers_of, deploy
from tests.support.cases import EXAMPLES
from tests.support.conda import CACHE
from tests.support.deployed import until
from tests.support.private import HOST, free_ports, listens
from tests.support.servers import missing

pytestmark = pytest.mark.timeout(1200)


def output_of(*words, stdin=""):
    done = subprocess.run([str(word) for word in words], input=stdin, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


class Image:
    def __init__(self, folder):
        self._folder = folder
        self._buildah = ["buildah", "--storage-driver=vfs", f"--root={folder}/store", f"--runroot={folder}/run"]

    def buildah(self, *words):
        return output_of(*self._buildah, *words)

    def build(self, base_root):
        base = self.buildah("from", "scratch")
        self.buildah("add", base, base_root, "/")
        self.buildah("config", "--env", "PATH=/usr/local/bin:/usr/bin:/bin", base)
        self.buildah("commit", "--rm", base, "base")
        # As the manual builds it with no network. This machine's pip knows how to reach the packages.
        checkout = self._folder / "checkout"
        shutil.copytree(ROOT, checkout, ignore=shutil.ignore_patterns(".git", ".venv", ".*_cache"))
        output_of("make", "--directory", checkout, "wheels", f"BIN={Path(sys.executable).parent}")
        flags = ["--isolation=chroot", "--format=docker", "--pull-never", "--build-arg=BASE_IMAGE=localhost/base"]
        self.buildah("bud", *flags, "--file", checkout / "deploy" / "Dockerfile", "--tag", "paintline", checkout)
        self.config = json.loads(self.buildah("inspect", "--type=image", "paintline"))["Docker"]["config"]
        self._container = self.buildah("from", "--pull-never", "paintline")

    def words(self, words, environment=None, own_tmp=None):
        """A command line that runs `words` as the image's user. Containers differ only in their /tmp."""
        flags = [f"--env={name}={value}" for name, value in (environment or {}).items()]
        if own_tmp:
            own_tmp.mkdir(exist_ok=True)
            own_tmp.chmod(0o1777)
            flags.append(f"--volume={own_tmp}:/tmp")
        return [*self._buildah, "run", "--isolation=chroot", *flags, self._container, "--", *words]


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    if not (shutil.which("buildah") and shutil.which("debootstrap") and os.geteuid() == 0):
        missing("needs buildah, debootstrap and root")
    folder = tmp_path_factory.mktemp("image")
    base_root = Path(os.environ.get("BASE_ROOT") or CACHE / "debian-12")
    try:
        if not (base_root / "usr/bin/python3").exists():
            output_of("debootstrap", "--variant=minbase", "--include=python3,python3-venv", "bookworm", base_root)
        image = Image(folder)
        image.build(base_root)
        yield image
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def innermost(pid):
    """buildah starts the command through helpers of its own."""
    children = [int(word) for file in Path(f"/proc/{pid}/task").glob("*/children") for word in file.read_text().split()]
    return innermost(children[0]) if children else pid


def stop(process):
    """Signal the container's first process, as an engine does."""
    if process.poll() is None:
        with suppress(ProcessLookupError):
            os.kill(innermost(process.pid), signal.SIGTERM)
    return process.wait(60)


def test_the_image_is_as_the_deployments_expect(image):
    assert image.config["Entrypoint"] == IMAGE_ENTRYPOINT
    assert image.config["Healthcheck"]["Test"] == ["CMD", *IMAGE_CHECK]
    assert output_of(*image.words(["id", "-u"])) == "10001"
    assert "Usage: paintline" in output_of(*image.words(image.config["Entrypoint"] + image.config["Cmd"]))


def test_it_holds_the_pinned_packages_and_nothing_of_the_build(image):
    listing = "import importlib.metadata as m; print(*(f'{d.name}=={d.version}' for d in m.distributions()))"
    pinned = (ROOT / "deploy" / "requirements.txt").read_text().splitlines()[1:]
    found = output_of(*image.words(["python3", "-c", listing])).split()
    assert {pin for pin in found if not pin.startswith("paintline==")} == set(pinned)
    assert output_of(*image.words(["ls", "/opt"])) == "paintline"
    assert "source" not in output_of(*image.words(["ls", "/"])).split()
    print("added to the base, in MB:", output_of(*image.words(["du", "-sm", "/opt/paintline"])))


def test_every_module_finds_its_libraries(image):
    script = dedent("""
        import importlib, pkgutil, blackboard, coordinator, workstation_agent
        for package in (blackboard, coordinator, workstation_agent):
            for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
                if not module.name.endswith("__main__"):
                    print(importlib.import_module(module.name).__name__)
    """)
    assert "coordinator.web.app" in output_of(*image.words(["python3", "-c", script])).split()


def test_it_writes_the_committed_compose_file(image):
    words = image.words(["paintline", "deploy", "compose", "-"])
    printed = output_of(*words, stdin=(EXAMPLES / "shop.toml").read_text())
    assert printed == (ROOT / "docker-compose.yml").read_text().strip()


def test_its_agents_settle_a_batch_and_stop_when_told(image, redis_url, amqp_url, line_name, tmp_path):
    settings = {"PAINTLINE_REDIS_URL": redis_url, "PAINTLINE_AMQP_URL": amqp_url, "PAINTLINE_TOKEN": "token"}
    printed = deploy("compose", EXAMPLES / "shop.toml", "--existing-servers", "--line", line_name)
    containers, (port,) = containers_of("compose", printed, settings), free_ports(1)
    containers["web"].words += ["--host", HOST, "--port", str(port)]

    def inside(name, words=None):
        return image.words(words or containers[name].words, containers[name].environment, tmp_path / name)

    def healthy(name):
        return subprocess.run(inside(name, IMAGE_CHECK), input=b"", capture_output=True).returncode == 0

    output_of(*inside("init"))
    agents = sorted(containers.keys() - {"init", "web"})
    assert len(agents) == 12 and not healthy(agents[0])
    with ExitStack() as running:
        processes = []
        for name in ("web", *agents):
            processes.append(subprocess.Popen(inside(name), stdin=subprocess.DEVNULL))
            running.callback(stop, processes[-1])
        for name in agents:
            until(lambda name=name: healthy(name), f"{name} to be healthy", seconds=180)
        inject = inside("web", ["paintline", "inject", "-", "--wait", "--json"])
        plan = json.loads(output_of(*inject, stdin=(EXAMPLES / "batch.csv").read_text()))
        assert plan["settled"] and not plan["unplanned"]
        assert list(plan["workstations"].values()) == ["working"] * 12
        print(f"{len(plan['assignments'])} parts in {plan['makespan']} cycles; lower bound {plan['lower_bound']}")

        until(lambda: listens(port), "the web page")
        page = httpx.get(f"http://{HOST}:{port}/", headers={"Authorization": "Bearer token"}, trust_env=False)
        assert page.status_code == 200 and "Paintline" in page.text
        assert [stop(process) for process in processes] == [0] * 13
