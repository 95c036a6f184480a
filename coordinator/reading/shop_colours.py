"""Read the tables of a shop file that speak of operations: [changeovers] and [looks]."""

import re
from typing import Any

from blackboard.stored.shop import Changeover, Look
from coordinator.reading.limits import MAX_CHANGEOVER
from coordinator.reading.shop_operations import OperationValues

_LONGEST_MARK = 3


class ColourReader(OperationValues):
    def changeovers(self, table: Any) -> tuple[Changeover, ...]:
        entries = []
        for written, afters in self.named("changeovers", table).items():
            key = f"changeovers.{written}"
            before = self.pattern(key, written)
            for name, value in self.named(key, afters).items():
                after = self.pattern(f"{key}.{name}", name)
                cycles = self.whole(f"{key}.{name}", value, least=0, most=MAX_CHANGEOVER)
                if before and before == after and cycles and "*" not in before:
                    self.fault(f"{key}.{name}", "there is no changeover between two doors of one operation")
                entries.append(Changeover(before, after, cycles))
        return tuple(entries)

    def looks(self, table: Any) -> dict[str, Look]:
        looks: dict[str, Look] = {}
        for name, value in self.named("looks", table).items():
            key = f"looks.{name}"
            given = {"colour": value} if isinstance(value, str) else self.keyed(key, value, Look.__struct_fields__)
            look = Look(colour=self._colour(key, given.get("colour", "")), mark=self._mark(key, given.get("mark", "")))
            looks |= dict.fromkeys(self.names(key, [name], self.operation), look)
        return looks

    def _colour(self, key: str, value: Any) -> str:
        if isinstance(value, str) and re.fullmatch("(#([0-9a-f]{3}){1,2})?", colour := value.strip().lower()):
            return colour if len(colour) != len("#rgb") else "#" + "".join(2 * digit for digit in colour[1:])
        self.expected(f"{key}.colour", 'a colour like "#f4f1e8"', value)
        return ""

    def _mark(self, key: str, value: Any) -> str:
        if isinstance(value, str) and len(value.strip()) <= _LONGEST_MARK and value.isprintable():
            return value.strip()
        self.expected(f"{key}.mark", f'up to {_LONGEST_MARK} characters like "MW"', value)
        return ""
