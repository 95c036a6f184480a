"""The code of earlier releases, from git's history, to be measured in the same run as today's."""

import io
import subprocess
import tarfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
COMMITS = {1: "8b8067d", 2: "13ac639"}


def source_of(version, scratch):
    archive = subprocess.run(["git", "archive", COMMITS[version]], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder := scratch / f"version-{version}", filter="data")
    return folder
