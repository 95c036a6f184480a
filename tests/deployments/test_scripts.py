"""`make up` against a stand-in for Compose, and the shell scripts in deploy/."""

import os
import re
import shutil
import subprocess
import time

import pytest

from tests.deployments.platforms import PASSWORDS, ROOT
from tests.support.servers import missing

STAND_IN = """
echo "$*" >>calls
case "$1" in
    port) echo "127.0.0.1:$3" ;;
    exec) . ./.env; echo "$PAINTLINE_TOKEN" ;;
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
    assert made.keys() == PASSWORDS.keys()
    assert len({password for password in made.values() if re.fullmatch("[0-9a-f]{48}", password)}) == 3
    assert (checkout / ".env").stat().st_mode & 0o777 == 0o600
    assert f"http://127.0.0.1:8000/?token={made['PAINTLINE_TOKEN']}\n" in done.stdout
    assert (checkout / "calls").read_text().splitlines()[1:3] == ["build", "up --detach --wait --remove-orphans"]
    assert make_up(checkout).returncode == 0
    assert passwords(checkout) == made


def test_make_up_keeps_a_users_own_settings(checkout):
    (checkout / ".env").write_text("WEB_PORT=9000\nREDIS_PASSWORD=mine")
    assert make_up(checkout).returncode == 0
    found = passwords(checkout)
    assert found.keys() == {"WEB_PORT", *PASSWORDS}
    assert (found["WEB_PORT"], found["REDIS_PASSWORD"]) == ("9000", "mine")


def test_make_up_says_when_compose_is_missing(checkout):
    done = make_up(checkout, compose="false")
    assert done.returncode != 0
    assert "needs Docker with Compose" in done.stderr
    assert not (checkout / ".env").exists()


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
