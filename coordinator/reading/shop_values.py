"""Check the values of the shop file. A faulty one is noted and a stand-in returned, so that reading goes on."""

import unicodedata
from collections.abc import Callable, Collection
from typing import Any

from blackboard.errors import unknown
from blackboard.stored.shop import Range
from coordinator.reading.limits import MAX_NAME
from coordinator.reading.remarks import Remarks
from coordinator.reading.spelling import name_key, quoted, trim

_LARGEST = 1_000_000_000  # also keeps out inf and nan, which JSON cannot store


class ShopValues:
    def __init__(self, remarks: Remarks) -> None:
        self._remarks = remarks
        self.faults = 0

    def fault(self, key: str, cause: str) -> None:
        self.faults += 1
        self._remarks.fault(key[:200] or "top level", cause)

    def expected(self, key: str, what: str, value: Any) -> None:
        import json  # it spells values nearly as TOML does

        try:
            shown = json.dumps(value, default=str, ensure_ascii=False)[:60]
        except (ValueError, RecursionError):
            shown = "a value this large"
        self.fault(key, f"expected {what}, not {shown}")

    def table(self, key: str, value: Any) -> dict[str, Any]:
        if isinstance(value, dict):
            return value
        self.expected(key, f"a table like [{key}]", value)
        return {}

    def keyed(self, key: str, value: Any, allowed: Collection[str]) -> dict[str, Any]:
        """A table with fixed keys."""
        table = self.table(key, value)
        for inner in table:
            if inner not in allowed:
                self.fault(key, unknown("key", inner[:100], allowed))
        return {inner: table[inner] for inner in table if inner in allowed}

    def named(self, key: str, value: Any, most: int = _LARGEST) -> dict[str, Any]:
        """A table whose keys are names, which part lists must be able to tell apart."""
        if isinstance(value, dict) and len(value) > most:
            self.fault(key, f"{len(value):,} names are more than the limit of {most:,}")
            self._remarks.refuse_if_faulty()
        table, seen = {}, dict[str, str]()
        for name, inner in self.table(key, value).items():
            if any(unicodedata.category(character) in ("Cc", "Zl", "Zp") for character in name):
                self.fault(key, f"the name {quoted(name)} holds a control character")
            elif not 0 < len(trim(name)) <= MAX_NAME:
                self.fault(key, f"the name {quoted(name)} must have 1 to {MAX_NAME} characters")
            elif (first := seen.setdefault(name_key(name), name)) != name:
                self.fault(key, f"{quoted(first)} and {quoted(name)} differ only in case or spacing")
            else:
                table[trim(name)] = inner
        return table

    def names(self, key: str, value: Any, spell: Callable[[str], str]) -> tuple[str, ...]:
        if not isinstance(value, list) or not all(isinstance(name, str) and trim(name) for name in value):
            self.expected(key, 'a list of names like ["a", "b"]', value)
            return ()
        found: dict[str, None] = {}
        for name in value:
            try:
                spelled = spell(name)
            except ValueError as error:
                self.fault(key, str(error))
                continue
            if spelled in found:
                self.fault(key, f"{quoted(spelled)} is listed twice")
            found[spelled] = None
        return tuple(found)

    def whole(self, key: str, value: Any, least: int, most: int = _LARGEST) -> int:
        if _is_number(value) and value == int(value) and least <= value <= most:
            return int(value)
        self.expected(key, f"a whole number from {least} to {most:,}", value)
        return 0

    def above_zero(self, key: str, value: Any, unit: str) -> float:
        if _is_number(value) and value > 0:
            return float(value)
        self.expected(key, f"a number of {unit} above 0", value)
        return 0.0

    def minutes(self, key: str, value: Any, most: int) -> float:
        if _is_number(value) and 0 <= value <= most:
            return float(value)
        self.expected(key, f"a number of minutes from 0 to {most:,} ({most // (24 * 60)} days)", value)
        return 0.0

    def flag(self, key: str, value: Any) -> bool:
        if not isinstance(value, bool):
            self.expected(key, "true or false", value)
        return value is True

    def size_range(self, key: str, value: Any) -> Range | None:
        if value is None:
            return None
        if not (isinstance(value, list) and len(value) == 2 and all(map(_is_number, value))):
            self.expected(key, "the least and the greatest size in millimetres, like [100, 600]", value)
        elif not 0 <= value[0] <= value[1] or value[1] == 0:
            self.expected(key, "a least size of 0 or more and then a greatest size above 0", value)
        else:
            return float(value[0]), float(value[1])
        return None


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= _LARGEST
