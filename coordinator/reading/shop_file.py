"""Read the shop file."""

import tomllib
from pathlib import Path

import msgspec

from blackboard.shop import Shop


def read_shop(path: Path) -> Shop:
    return parse_shop(path.read_bytes(), str(path))


def parse_shop(data: bytes, name: str) -> Shop:
    document = tomllib.loads(data.decode("utf-8-sig"))
    return msgspec.convert(document.pop("line", {}) | document, Shop)
