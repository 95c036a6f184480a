"""The image installs exactly the pinned packages, so a dependency without a pin would be missing from it."""

import re
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.deployments.platforms import ROOT


@pytest.mark.parametrize(
    ("file", "table", "key"),
    [("requirements.txt", "project", "dependencies"), ("build-requirements.txt", "build-system", "requires")],
)
def test_the_pins_cover_pyproject(file, table, key):
    lines = [line for line in (ROOT / "deploy" / file).read_text().splitlines() if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in lines), "only exact versions, and no addresses"
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    for wanted in map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())[table][key]):
        pinned = pins.get(canonicalize_name(wanted.name))
        assert pinned and pinned in wanted.specifier, f"{wanted} is pinned as {pinned}; run `make pins`"
