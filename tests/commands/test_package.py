import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from tests.support.cases import EXAMPLES, PLAIN_DAY

ROOT = EXAMPLES.parent


def test_the_wheel_has_every_file_of_the_packages_and_runs_away_from_the_checkout(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    for package in ("blackboard", "workstation_agent", "coordinator"):
        for path in (ROOT / package).rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts:
                assert (tmp_path / "site" / path.relative_to(ROOT)).is_file(), path
    code = "import coordinator.cli as cli; print(cli.__file__); cli.main()"
    words = [sys.executable, "-c", code, "plan", PLAIN_DAY / "shop.toml", PLAIN_DAY / "batch.csv", "--out", "plan.html"]
    done = subprocess.run(words, cwd=tmp_path / "site", capture_output=True, text=True, check=True)
    assert "site" in done.stdout.splitlines()[0] and "60 cycles" in done.stdout
