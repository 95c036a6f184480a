"""Read a part list."""

import csv
import sys
from pathlib import Path

from blackboard.records import Part
from blackboard.shop import Shop
from coordinator.reading.options import ReadOptions
from coordinator.reading.understood import PartList, Understood

__all__ = ["MAX_BYTES", "PartList", "parse_part_list", "read_part_list"]

MAX_BYTES = 50_000_000
_DEFAULTS = ReadOptions()


def read_part_list(source: Path, shop: Shop, options: ReadOptions = _DEFAULTS) -> PartList:
    data = sys.stdin.buffer.read() if str(source) == "-" else source.read_bytes()
    return parse_part_list(data, str(source), shop, options)


def parse_part_list(data: bytes, name: str, shop: Shop, options: ReadOptions = _DEFAULTS) -> PartList:
    parts = []
    for number, row in enumerate(csv.DictReader(data.decode("utf-8-sig").splitlines()), 1):
        part_id, quantity = row.get("id") or f"P{number}", int(row.get("quantity") or 1)
        for copy in range(1, quantity + 1):
            parts.append(
                Part(
                    part_id=part_id if quantity == 1 else f"{part_id}-{copy}",
                    part_dim=(float(row["width"]), float(row["height"])),
                    opn_type=row.get("operation") or "",
                    label=row.get("label") or "",
                    urgent=row.get("urgent") in ("yes", "1", "true"),
                    workstations=tuple((row.get("workstations") or "").split()),
                    start=row.get("start") or None,
                    pin=row.get("pin") or None,
                )
            )
    return PartList(parts=parts, warnings=[], understood=Understood(format="CSV", parts=len(parts)))
