"""The working center of the paper's section 2, as the shop file describes it."""

from msgspec import Struct

Range = tuple[float, float]


class Workstation(Struct, frozen=True, kw_only=True):
    """One booth. Sizes are millimetres with both ends included, and None means no limit."""

    width: Range | None = None
    height: Range | None = None
    rotate: bool = False
    operations: tuple[str, ...] | None = None
    tools: dict[str, tuple[str, ...]] = {}  # operation -> tools, where they differ from the shop's

    def takes(self, width: float, height: float) -> bool:
        return self._takes_upright(width, height) or (self.rotate and self._takes_upright(height, width))

    def offers(self, operation: str) -> bool:
        return self.operations is None or operation in self.operations

    def _takes_upright(self, width: float, height: float) -> bool:
        return (self.width is None or self.width[0] <= width <= self.width[1]) and (
            self.height is None or self.height[0] <= height <= self.height[1]
        )


class Shop(Struct, frozen=True, kw_only=True):
    workstations: dict[str, Workstation]  # in the order of the paper's ranking
    tools: dict[str, int] = {}  # copies when the magazine is stocked; TOOL_MEM has today's
    operations: dict[str, tuple[str, ...]] = {}  # empty: any operation is accepted, and needs no tool
    buffer: int = 10
    gate_every: int = 5
    cycle_seconds: float | None = None
    lease_seconds: float = 10.0
    columns: dict[str, str] = {}  # part-list field -> header or position, as with --column

    def tools_for(self, workstation: str, operation: str) -> tuple[str, ...]:
        own = self.workstations[workstation].tools
        return own[operation] if operation in own else self.operations.get(operation, ())
