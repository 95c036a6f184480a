"""A container's files go with it, so whatever must last has to leave it, and whole."""

import subprocess

import pytest

from tests.support.cases import door, shop_of
from tests.support.deployed import PAINTLINE


@pytest.fixture
def line(deployed):
    deployed.desk.init(shop_of("W1"))
    deployed.desk.inject([door(f"P{n}", "W1") for n in range(1000)])  # more than a pipe holds
    return deployed


@pytest.mark.parametrize("words", [["save"], ["show", "--out"]], ids=" ".join)
def test_a_file_inside_the_container_is_said_to_be_fleeting(line, words, tmp_path, monkeypatch):
    (inside := tmp_path / "inside").mkdir()
    monkeypatch.setenv("PAINTLINE_FLEETING_FOLDER", str(inside))
    assert "is lost when that stops" in line.run(*words, inside / "copy.json", status=None).stderr
    assert "is lost" not in line.run(*words, tmp_path / "copy.json", status=None).stderr
    assert (inside / "copy.json").exists() and (tmp_path / "copy.json").exists()


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_copy_that_its_reader_cuts_short_is_a_failure(line, unbuffered):
    environment = line.environment | {"PYTHONUNBUFFERED": unbuffered}
    with subprocess.Popen([*PAINTLINE, "save", "-"], env=environment, stdout=-1, stderr=-1, text=True) as save:
        save.stdout.read(10)
        save.stdout.close()
        said = save.stderr.read()
    assert (save.returncode, said) == (1, "paintline: standard output did not take the whole copy: Broken pipe\n")
