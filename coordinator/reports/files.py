"""Writing a plan to a file, in the form that its name asks for. The libraries of a form load only when it is used."""

from collections.abc import Callable
from pathlib import Path

import msgspec

from blackboard.errors import BadInput
from coordinator.plans.plan import Plan
from coordinator.plans.wording import listed
from coordinator.reports.writing import check_writable, write_whole


def _json(plan: Plan) -> bytes:
    return msgspec.json.format(msgspec.json.encode(plan)) + b"\n"


def _csv(plan: Plan) -> bytes:
    from coordinator.reports.delimited import csv_of

    return csv_of(plan)


def _xlsx(plan: Plan) -> bytes:
    from coordinator.reports.workbook import workbook_of

    return workbook_of(plan)


def _html(plan: Plan) -> bytes:
    from coordinator.reports.page import page_of

    return page_of(plan).encode()


FORMS: dict[str, Callable[[Plan], bytes]] = {".json": _json, ".csv": _csv, ".xlsx": _xlsx, ".html": _html}


def check_target(path: Path) -> None:
    """Refuse before any work is done."""
    if path.suffix.lower() not in FORMS:
        raise BadInput(f"cannot write {path}: the name must end in {listed(FORMS, 'or')}")
    check_writable(path)


def write_plan(plan: Plan, path: Path) -> None:
    check_target(path)
    write_whole(path, FORMS[path.suffix.lower()](plan))
