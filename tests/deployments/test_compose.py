import re

import pytest
import yaml

from tests.deployments.platforms import PASSWORDS, ROOT, compose_config, deploy
from tests.support.cases import EXAMPLES

COMMITTED = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(COMMITTED)["services"]


def test_the_committed_file_is_the_output_for_the_example():
    remedy = "run: paintline deploy compose examples/shop.toml > docker-compose.yml"
    assert deploy("compose", EXAMPLES / "shop.toml") == COMMITTED, remedy


def test_compose_accepts_it():
    done = compose_config(COMMITTED)
    assert done.returncode == 0, done.stderr
    agents = {f"agent-w{n}" for n in range(1, 13)}
    assert yaml.safe_load(done.stdout)["services"].keys() == {"rabbitmq", "redis", "init", "web"} | agents


@pytest.mark.parametrize("absent", PASSWORDS)
def test_no_password_has_a_default(absent):
    done = compose_config(COMMITTED, PASSWORDS | {absent: ""})
    assert done.returncode != 0
    assert "set it in .env" in done.stderr


def test_only_the_two_pages_are_published_and_only_on_loopback():
    published = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert published == {
        "rabbitmq": ["127.0.0.1:${RABBITMQ_PAGE_PORT:-15672}:15672"],
        "web": ["127.0.0.1:${WEB_PORT:-8000}:8000"],
    }


def test_images_have_exact_versions():
    assert all(re.search(r":\d+\.\d+\.\d+", service["image"]) for service in SERVICES.values())


def test_all_but_init_come_back_and_wait_for_init():
    assert [name for name, service in SERVICES.items() if service["restart"] != "unless-stopped"] == ["init"]
    for name in SERVICES.keys() - {"rabbitmq", "redis", "init"}:
        assert SERVICES[name]["depends_on"]["init"] == {"condition": "service_completed_successfully"}


def test_a_named_image_is_not_built():
    assert (ROOT / SERVICES["init"]["build"]["dockerfile"]).is_file()
    image = "registry.example:5000/paint/line@sha256:" + "0a" * 32
    services = yaml.safe_load(deploy("compose", EXAMPLES / "shop.toml", "--image", image))["services"]
    assert {name for name, service in services.items() if service["image"] != image} == {"rabbitmq", "redis"}
    assert not any("build" in service for service in services.values())
