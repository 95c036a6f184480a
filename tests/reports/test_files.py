import errno
import json
import os
import stat
import subprocess
import sys

import pytest

from blackboard.errors import BadInput
from coordinator.reports.files import check_target, write_plan
from tests.reports.helpers import mid_shift_plan


@pytest.fixture(scope="module")
def plan():
    return mid_shift_plan()


def test_json_is_the_plan_and_nothing_else_is_left_behind(plan, tmp_path):
    write_plan(plan, tmp_path / "PLAN.JSON")
    assert json.loads((tmp_path / "PLAN.JSON").read_text()) == plan.to_dict()
    assert [path.name for path in tmp_path.iterdir()] == ["PLAN.JSON"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("plan.pdf", "must end in .json, .csv, .xlsx or .html"),
        ("nowhere/plan.csv", "there is no folder"),
        ("folder.csv", "it is a folder"),
        ("x" * 300 + ".csv", "name too long"),
    ],
)
def test_a_bad_target_is_refused_beforehand(tmp_path, name, cause):
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(BadInput, match=cause):
        check_target(tmp_path / name)


def test_a_full_disk_leaves_the_earlier_file(plan, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (target := tmp_path / "plan.csv").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(BadInput, match="No space left"):
        write_plan(plan, target)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_the_data_is_synced_before_the_rename_and_the_folder_after(plan, tmp_path, monkeypatch):
    target, synced = tmp_path / "plan.json", []
    monkeypatch.setattr(os, "fsync", lambda fd: synced.append((stat.S_ISDIR(os.fstat(fd).st_mode), target.exists())))
    write_plan(plan, target)
    assert synced == [(False, False), (True, True)]


def test_a_link_is_written_through_and_permissions_stay(plan, tmp_path):
    (real := tmp_path / "real.json").touch(0o600)
    (link := tmp_path / "link.json").symlink_to(real)
    write_plan(plan, link)
    assert link.is_symlink()
    assert json.loads(real.read_text())["makespan"] == 8
    assert stat.S_IMODE(real.stat().st_mode) == 0o600


def test_plan_starts_without_the_libraries_that_it_may_not_need():
    heavy = {"jinja2", "xlsxwriter", "highspy", "zoneinfo", "coordinator.explaining"}
    code = f"import sys, coordinator.cli.planning; print(sorted({heavy} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
