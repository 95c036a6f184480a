"""`make up` against a stand-in for Compose, and the shell scripts in deploy/."""

import os
import re
import shutil
import subprocess
import time

import pytest
import yaml

from tests.deployments.platforms import PASSWORDS, ROLE_TOKENS, ROOT, compose_config
from tests.support.private import program
from tests.support.servers import missing

STAND_IN = """
echo "$*" >>calls
case "$1" in
    version) echo "${VERSION:-2.13.0}" ;;
    port) echo "127.0.0.1:$3" ;;
    exec) . ./.env; eval "echo \\$$5" ;;
esac
"""


@pytest.fixture
def checkout(tmp_path):
    if not shutil.which("make"):
        missing("needs make")
    shutil.copy(ROOT / "Makefile", tmp_path)
    shutil.copytree(ROOT / "deploy", tmp_path / "deploy")
    (tmp_path / "compose").write_text(STAND_IN)
    return tmp_path


def make_up(checkout, compose="sh compose"):
    words = ["make", "up", f"COMPOSE={compose}", "PYTHON=false"]
    return subprocess.run(words, cwd=checkout, env={"PATH": os.environ["PATH"]}, capture_output=True, text=True)


def passwords(checkout):
    return dict(line.split("=") for line in (checkout / ".env").read_text().splitlines())


def test_make_up_makes_private_passwords_once_and_prints_the_address(checkout):
    done = make_up(checkout)
    assert done.returncode == 0, done.stderr
    made = passwords(checkout)
    assert made.keys() == {*PASSWORDS, *ROLE_TOKENS}
    assert len({password for password in made.values() if re.fullmatch("[0-9a-f]{48}", password)}) == 5
    assert (checkout / ".env").stat().st_mode & 0o777 == 0o600
    printed = re.findall(r"http://127.0.0.1:8000/\?token=(.*)", done.stdout)
    assert printed == [made[name] for name in ("PAINTLINE_TOKEN", *ROLE_TOKENS)]
    assert (checkout / "calls").read_text().splitlines()[1:3] == ["build", "up --detach --wait --remove-orphans"]
    assert make_up(checkout).returncode == 0
    assert passwords(checkout) == made


def test_make_up_keeps_a_users_own_settings(checkout):
    (checkout / ".env").write_text("WEB_PORT=9000\nPAINTLINE_TOKEN=old\nREDIS_PASSWORD=mine")
    assert make_up(checkout).returncode == 0
    found = passwords(checkout)
    assert found.keys() == {"WEB_PORT", *PASSWORDS, *ROLE_TOKENS}
    assert (found["WEB_PORT"], found["PAINTLINE_TOKEN"], found["REDIS_PASSWORD"]) == ("9000", "old", "mine")


@pytest.mark.parametrize("compose", ["false", "VERSION=1.29.2 sh compose", "VERSION=v2.12.2 sh compose"])
def test_make_up_says_when_compose_is_missing_or_too_old(checkout, compose):
    done = make_up(checkout, compose)
    assert done.returncode != 0
    assert "needs Docker with Compose 2.13" in done.stderr
    assert not (checkout / ".env").exists()


def test_a_windows_checkout_makes_passwords_with_docker_alone(checkout):
    shutil.copy(ROOT / ".gitattributes", checkout)
    for words in (["init"], ["add", "."], ["checkout-index", "--all", "--prefix=windows/"]):
        subprocess.run([program("git"), "-c", "core.autocrlf=true", *words], cwd=checkout, check=True)
    windows = checkout / "windows"
    assert [file for file in windows.glob("deploy/*") if file.is_file() and b"\r" in file.read_bytes()] == []

    text = (windows / "deploy" / "passwords.yml").read_text()
    assert compose_config(text, {}).returncode == 0
    service = yaml.safe_load(text)["services"]["passwords"]
    assert f"BASE_IMAGE={service['image']}\n" in (ROOT / "deploy" / "Dockerfile").read_text()
    mounted = {inside: outside for outside, inside in (volume.split(":") for volume in service["volumes"])}
    subprocess.run(service["command"], cwd=windows / "deploy" / mounted[service["working_dir"]], check=True)
    assert compose_config((ROOT / "docker-compose.yml").read_text(), passwords(windows)).returncode == 0


@pytest.mark.parametrize(("age_seconds", "status", "said"), [(0, 0, ""), (60, 1, "s ago"), (None, 1, "not joined")])
def test_the_health_check_wants_a_fresh_file(tmp_path, age_seconds, status, said):
    file = tmp_path / "health file"
    if age_seconds is not None:
        file.touch()
        os.utime(file, (time.time() - age_seconds,) * 2)
    environment = os.environ | {"PAINTLINE_HEALTH_FILE": str(file)}
    done = subprocess.run([ROOT / "deploy" / "healthy"], env=environment, capture_output=True, text=True)
    assert done.returncode == status
    assert said in done.stdout
