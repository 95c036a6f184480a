"""Read a plan from JSON or from a spreadsheet. The bytes tell which."""

import re
from pathlib import Path

import msgspec
from msgspec import Struct

from blackboard.errors import BadInput
from coordinator.plans.plan import PLAN_FORMAT
from coordinator.reading.decoding import decode
from coordinator.reading.files import check_size, read_input
from coordinator.reading.formats.detection import is_workbook
from coordinator.reading.remarks import Remarks
from coordinator.verifying.plan_table import read_csv, read_sheets
from coordinator.verifying.proposal import Proposal

MAX_BYTES = 200_000_000  # a plan's JSON is far longer than its part list, and may hold history

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\]{])')


class _Version(Struct):
    format: int = PLAN_FORMAT


def read_plan(source: Path) -> tuple[Proposal, list[str]]:
    """Read a file, or standard input for `-`. Gives the warnings too."""
    return parse_plan(*read_input(source, MAX_BYTES))


def parse_plan(data: bytes, name: str) -> tuple[Proposal, list[str]]:
    check_size(data, name, MAX_BYTES)
    remarks = Remarks(name)
    if is_workbook(data):
        return read_sheets(data, remarks), remarks.warnings()
    text, encoding, guessed = decode(data, name, remedy="a plan is JSON, CSV in UTF-8, or XLSX")
    if guessed:
        remarks.caveat(f"not UTF-8, so read as {encoding}")
    if text.lstrip().startswith("<"):
        raise BadInput(f"{name}: this is HTML or XML; a plan is checked from JSON, CSV or XLSX")
    return _read_json(text, name) if _JSON.match(text) else read_csv(text, remarks), remarks.warnings()


def _read_json(text: str, name: str) -> Proposal:
    if text.lstrip().startswith("["):
        text = f'{{"assignments": {text}}}'
    try:
        # The version is read alone, since a newer format may differ in everything else.
        if (version := msgspec.json.decode(text, type=_Version).format) > PLAN_FORMAT:
            raise BadInput(
                f"{name}: the plan has format {version}, and this release reads up to {PLAN_FORMAT}; upgrade Paintline"
            )
        return msgspec.json.decode(text, type=Proposal, strict=False)
    except (msgspec.DecodeError, RecursionError) as error:
        raise BadInput(f"{name}: this is not a plan: {error}") from None
