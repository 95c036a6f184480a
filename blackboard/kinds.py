"""The compatibility graph. Coats with the same edges, tools and lengths are one kind."""

from collections.abc import Hashable, Iterator, Mapping
from operator import attrgetter

from blackboard.coats import Coat, open_coats, present_coat
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER, Due, Floor, Part
from blackboard.stored.shop import Shop

Tools = tuple[str, ...]
Options = tuple[tuple[str, Tools], ...]
_TRAITS = attrgetter(
    "part_dim", "opn_type", "workstations", "pin", "rejected_by", "stranded", "order", "batch", "batch_number", "urgent"
)


class Kind:
    """`options` maps each workstation that can paint these coats now to the scarce tools they need there."""

    __slots__ = ("key", "lengths", "needs_tools", "options", "tools_vary")

    def __init__(self, key: Options, lengths: tuple[int, ...] = ()) -> None:
        """`lengths` has the cycles on each of those workstations, unless they are all 1."""
        self.key = key  # orders kinds alike in every process
        self.options = dict(key)
        self.lengths = dict(zip(self.options, lengths, strict=True)) if lengths else dict.fromkeys(self.options, 1)
        self.needs_tools = any(self.options.values())
        self.tools_vary = len(set(self.options.values())) > 1


class Lot:
    """Coats of one kind, operation, promise and batch. If they are *simple*, they can trade places in a plan.

    A simple coat is the paper's part: its door's only one, a cycle long anywhere, with no drying and no hold.
    """

    __slots__ = ("batch", "due", "is_last", "is_simple", "kind", "lengths", "operation", "options", "order", "urgent")

    def __init__(
        self,
        kind: Kind,
        operation: str,
        order: str,
        due: int,
        batch: int,
        urgent: bool,
        is_last: bool = True,
        is_simple: bool = True,
    ) -> None:
        self.kind, self.options, self.lengths, self.operation = kind, kind.options, kind.lengths, operation
        self.order, self.due = order, due  # "" and NEVER where the order has no due cycle
        self.batch, self.urgent = batch, urgent
        self.is_last, self.is_simple = is_last, is_simple

    def deadline(self, deadlines: Deadlines) -> int:
        for_order = deadlines.orders.get(self.order, self.due + deadlines.lateness) if self.order else NEVER
        return max(0, min(for_order, deadlines.batches.get(self.batch, deadlines.finish)))


def suitable(shop: Shop, part: Part, coat: Coat | None = None) -> Iterator[str]:
    """The workstations that suit a door's present coat, or that one, whether or not they run and have their tools."""
    operation = coat.operation if coat else part.opn_type
    pin = part.pin if coat is None or coat.number == part.coat else None
    for name, workstation in shop.workstations.items():
        if (
            pin in (None, name)
            and (not part.workstations or name in part.workstations)
            and name not in part.rejected_by
            and workstation.takes(*part.part_dim)
            and workstation.offers(operation)
        ):
            yield name


class Kinds:
    """Sorts coats into kinds and lots, for one state of the shop floor."""

    def __init__(self, shop: Shop, copies: Mapping[str, int], floor: Floor, dues: Mapping[str, Due]) -> None:
        absent = floor.absent
        self.working = tuple(name for name in shop.workstations if name not in absent)
        self._shop = shop
        self._copies = copies
        self._dues = dues
        self._lengths_vary = any(booth.area_per_cycle or booth.cycles for booth in shop.workstations.values())
        self._nowhere = Kind(())
        self._by_traits: dict[tuple[object, ...], Kind] = {}
        self._by_key: dict[tuple[Options, tuple[int, ...]], Kind] = {((), ()): self._nowhere}
        self._lots: dict[tuple[object, ...], Lot] = {}
        self._lots_by_traits: dict[tuple[object, ...], tuple[Lot, ...]] = {}
        self._equipped: dict[str, dict[str, Tools]] = {}
        self._size_classes: dict[tuple[float, float], tuple[bool, ...]] = {}

    def __len__(self) -> int:
        return len(self._lots_by_traits)

    def of(self, part: Part) -> Kind:
        """The kind of a door's present coat. It has no options while the door as a whole cannot be planned."""
        return self.lot_of(part).kind

    def lot_of(self, part: Part) -> Lot:
        if part.part_status in ("waiting", "planned"):
            return self.lots_of(part)[0]
        coat = present_coat(part)
        return self._lot(coat, self.of_coat(coat))

    def lots_of(self, part: Part) -> tuple[Lot, ...]:
        """One for each open coat. If any of them has nowhere to go, none has: a door is planned whole or not at all."""
        is_outside = part.part_status in ("waiting", "planned")
        if not is_outside and not part.later:
            return ()
        traits = _TRAITS(part)
        if part.later or part.earlier or part.hold:
            traits += (is_outside, part.coat, part.hold, *(coat.operation for coat in part.later))
        if (lots := self._lots_by_traits.get(traits)) is None:
            coats = open_coats(part)
            kinds = [self.of_coat(coat) for coat in coats]
            if part.stranded or (part.hold and part.hold.until is None) or self._nowhere in kinds:
                kinds = [self._nowhere] * len(coats)
            lots = self._lots_by_traits[traits] = tuple(map(self._lot, coats, kinds))
        return lots

    def of_coat(self, coat: Coat) -> Kind:
        """Where this coat could go, whatever holds up the rest of its door."""
        part = coat.part
        pin = part.pin if coat.number == part.coat else None
        traits = (self._size_class(part.part_dim), coat.operation, part.workstations, pin, part.rejected_by)
        if (kind := self._by_traits.get(traits)) is None:
            equipped = self._equipped_for(coat.operation)
            options = tuple((name, equipped[name]) for name in suitable(self._shop, part, coat) if name in equipped)
            key = options, self._lengths(coat, options)
            if key not in self._by_key:
                self._by_key[key] = Kind(*key)
            kind = self._by_traits[traits] = self._by_key[key]
        return kind

    def _size_class(self, size: tuple[float, float]) -> Hashable:
        """A list has many sizes, but mostly all that counts is which workstations take each."""
        if self._lengths_vary:
            return size
        if size not in self._size_classes:
            self._size_classes[size] = tuple([booth.takes(*size) for booth in self._shop.workstations.values()])
        return self._size_classes[size]

    def _lengths(self, coat: Coat, options: Options) -> tuple[int, ...]:
        if not self._lengths_vary:
            return ()
        booths = self._shop.workstations
        lengths = tuple(booths[name].cycles_for(*coat.part.part_dim, coat.operation) for name, _ in options)
        return lengths if any(length > 1 for length in lengths) else ()

    def _lot(self, coat: Coat, kind: Kind) -> Lot:
        part = coat.part
        order = part.order_name if part.order_name in self._dues else ""
        waits = part.coats > 1 or part.hold is not None or bool(self._shop.drying_minutes(coat.operation))
        key = (kind, coat.operation, order, part.batch_number, part.urgent, coat.is_last, waits)
        if key not in self._lots:
            due = self._dues[order].cycle if order else NEVER
            is_simple = not waits and all(length == 1 for length in kind.lengths.values())
            self._lots[key] = Lot(
                kind, coat.operation, order, due, part.batch_number, part.urgent, coat.is_last, is_simple
            )
        return self._lots[key]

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
