"""A container's files go with it, so whatever must last has to leave it, and whole."""

import json
import subprocess
from pathlib import Path

import pytest

from coordinator.floor.events.decisions import PartCancel
from tests.support.cases import EXAMPLES, door, shop_of
from tests.support.deployed import PAINTLINE

PLAN = ["plan", EXAMPLES / "shop.toml", EXAMPLES / "rush.csv"]


@pytest.fixture
def line(deployed):
    deployed.desk.init(shop_of("W1"))
    deployed.desk.inject([door(f"P{n}", "W1") for n in range(1000)])  # more than a pipe holds
    return deployed


@pytest.fixture
def inside(tmp_path, monkeypatch):
    (folder := tmp_path / "inside").mkdir()
    monkeypatch.setenv("PAINTLINE_FLEETING_FOLDER", str(folder))
    return folder


@pytest.mark.parametrize("words", [["save"], ["show", "--out"], [*PLAN, "--out"], [*PLAN, "--trace"]])
def test_a_file_inside_the_container_is_said_to_be_fleeting(line, words, inside, tmp_path):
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


def test_archive_drops_nothing_until_its_copy_has_left_the_container_whole(deployed, inside):
    def archive(**streams):
        return subprocess.Popen([*PAINTLINE, "archive"], env=deployed.environment, stderr=-1, bufsize=0, **streams)

    deployed.desk.init(shop_of("W1"))
    deployed.desk.inject([door("P1", "W1")])
    deployed.desk.record(PartCancel("P1"))
    assert "is lost when that stops" in deployed.run("archive", "--out", inside / "copy.json", status=2).stderr
    with (inside / "redirected.json").open("w") as file, archive(stdout=file) as refused:
        assert b"is lost when that stops" in refused.stderr.read()
    with archive(stdout=-1) as cut_short:
        cut_short.stdout.read(10)  # the pipe has room for all the rest
        cut_short.stdout.close()
        assert b"nothing was dropped" in cut_short.stderr.read()
    with Path("/dev/full").open("w") as file, archive(stdout=file) as no_room:
        assert b"nothing was dropped" in no_room.stderr.read()
    assert [it.returncode for it in (refused, cut_short, no_room)] == [2, 1, 1]
    assert len(deployed.desk.board.store.output()) == 1

    assert [row["part"] for row in json.loads(deployed.run("archive").stdout)["cancelled"]] == ["P1"]
    assert deployed.desk.board.store.output() == []
