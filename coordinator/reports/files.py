"""Writing a plan to a file, in the form that its name asks for."""

from pathlib import Path

import msgspec

from blackboard.errors import BadInput
from coordinator.plans import Plan


def check_target(path: Path) -> None:
    """Refuse before any work is done."""
    if path.suffix.lower() != ".json":
        raise BadInput(f"cannot write {path}: the name must end in .json")


def write_plan(plan: Plan, path: Path) -> None:
    check_target(path)
    try:
        path.write_bytes(msgspec.json.format(msgspec.json.encode(plan)) + b"\n")
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from None
