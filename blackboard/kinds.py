"""The compatibility graph. Parts with the same edges and tools are one kind."""

from collections.abc import Iterator, Mapping
from operator import attrgetter

from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER, Due, Floor, Part
from blackboard.stored.shop import Shop

Tools = tuple[str, ...]
_PLACING = ("part_dim", "opn_type", "workstations", "pin", "rejected_by", "stranded")
_KIND_TRAITS, _LOT_TRAITS = attrgetter(*_PLACING), attrgetter(*_PLACING, "order", "batch", "batch_number", "urgent")


class Kind:
    """`options` maps each workstation that can paint these parts now to the scarce tools they need there."""

    __slots__ = ("key", "needs_tools", "options", "tools_vary")

    def __init__(self, key: tuple[tuple[str, Tools], ...]) -> None:
        self.key = key  # orders kinds alike in every process
        self.options = dict(key)
        self.needs_tools = any(self.options.values())
        self.tools_vary = len(set(self.options.values())) > 1


class Lot:
    """Parts that are interchangeable in a plan: of one kind, operation, promise and batch."""

    __slots__ = ("batch", "due", "kind", "operation", "options", "order", "urgent")

    def __init__(self, kind: Kind, operation: str, order: str, due: int, batch: int, urgent: bool) -> None:
        self.kind, self.options, self.operation = kind, kind.options, operation
        self.order, self.due = order, due  # "" and NEVER where the order has no due cycle
        self.batch, self.urgent = batch, urgent

    def deadline(self, deadlines: Deadlines) -> int:
        for_order = deadlines.orders.get(self.order, self.due + deadlines.lateness) if self.order else NEVER
        return max(0, min(for_order, deadlines.batches.get(self.batch, deadlines.finish)))


def suitable(shop: Shop, part: Part) -> Iterator[str]:
    """The workstations that suit a part, whether or not they are running and have their tools."""
    for name, workstation in shop.workstations.items():
        if (
            part.pin in (None, name)
            and (not part.workstations or name in part.workstations)
            and name not in part.rejected_by
            and workstation.takes(*part.part_dim)
            and workstation.offers(part.opn_type)
        ):
            yield name


class Kinds:
    """Sorts parts into kinds and lots, for one state of the shop floor."""

    def __init__(self, shop: Shop, copies: Mapping[str, int], floor: Floor, dues: Mapping[str, Due]) -> None:
        absent = floor.absent
        self.working = tuple(name for name in shop.workstations if name not in absent)
        self._shop = shop
        self._copies = copies
        self._dues = dues
        self._by_traits: dict[tuple[object, ...], Kind] = {}
        self._by_key: dict[tuple[tuple[str, Tools], ...], Kind] = {}
        self._lots: dict[tuple[object, ...], Lot] = {}
        self._lots_by_traits: dict[tuple[object, ...], Lot] = {}
        self._equipped: dict[str, dict[str, Tools]] = {}

    def __len__(self) -> int:
        return len(self._lots_by_traits)

    def of(self, part: Part) -> Kind:
        traits = _KIND_TRAITS(part)
        kind = self._by_traits.get(traits)
        if kind is None:
            equipped = {} if part.stranded else self._equipped_for(part.opn_type)
            key = tuple((name, equipped[name]) for name in suitable(self._shop, part) if name in equipped)
            if key not in self._by_key:
                self._by_key[key] = Kind(key)
            kind = self._by_traits[traits] = self._by_key[key]
        return kind

    def lot_of(self, part: Part) -> Lot:
        traits = _LOT_TRAITS(part)
        if (lot := self._lots_by_traits.get(traits)) is None:
            kind, order = self.of(part), part.order_name if part.order_name in self._dues else ""
            key = (kind, part.opn_type, order, part.batch_number, part.urgent)
            if key not in self._lots:
                due = self._dues[order].cycle if order else NEVER
                self._lots[key] = Lot(kind, part.opn_type, order, due, part.batch_number, part.urgent)
            lot = self._lots_by_traits[traits] = self._lots[key]
        return lot

    def _equipped_for(self, operation: str) -> dict[str, Tools]:
        if operation not in self._equipped:
            needed = {name: self._shop.tools_for(name, operation) for name in self.working}
            # A tool with a copy for every workstation can never hold one up.
            plenty = len(self._shop.workstations)
            self._equipped[operation] = {
                name: tuple(sorted(tool for tool in tools if self._copies[tool] < plenty))
                for name, tools in needed.items()
                if all(self._copies.get(tool, 0) > 0 for tool in tools)
            }
        return self._equipped[operation]
