"""Check the names of operations, wherever the shop file uses one."""

from collections.abc import Collection

from coordinator.reading.remarks import Remarks
from coordinator.reading.shop_values import ShopValues
from coordinator.reading.spelling import Names, quoted, wildcard


class OperationValues(ShopValues):
    """`listed` has the shop's operations. Where it is empty, any name is one."""

    def __init__(self, remarks: Remarks, listed: Collection[str], known: Names) -> None:
        super().__init__(remarks)
        self.listed, self.known = listed, known
        self.operation = known.one if listed else known.one_or_new

    def pattern(self, key: str, name: str) -> str:
        """One operation in the shop's spelling, or several, with * for any text."""
        if "*" not in name:
            return "".join(self.names(key, [name], self.operation))
        if self.listed and not any(map(wildcard(name), self.listed)):
            self.fault(key, f"no operation matches {quoted(name)}; capitals count")
        return name
