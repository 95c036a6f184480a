"""Run the fast suite on the lowest version of each dependency that pyproject.toml allows.

make check-lowest-versions

Any arguments go to pytest, in place of the usual ones. What the dependencies need in turn is as new as they allow.
"""

import os
import subprocess
import sys
import tomllib

from packaging.requirements import Requirement

from tests.deployments.platforms import ROOT
from tests.support.conda import CACHE

ENVIRONMENT = CACHE / "lowest-versions"


def lowest(dependency):
    wanted = Requirement(dependency)
    floors = [bound.version for bound in wanted.specifier if bound.operator == ">="]
    return f"{wanted.name}=={floors[0]}" if floors else dependency


def main(pytest_words):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins, python = [lowest(dependency) for dependency in project["dependencies"]], ENVIRONMENT / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}[test]", *pins], check=True)
    print("Testing on", ", ".join(pins), flush=True)
    words = pytest_words or ["-m", "not faults", "-n", "2"]
    return subprocess.run([python, "-m", "pytest", *words], env=os.environ | {"CI": "true"}).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
