"""The compatibility graph. Parts with the same edges and tools are one kind, and interchangeable."""

from collections.abc import Iterator, Mapping

from blackboard.records import Floor, Part
from blackboard.shop import Shop

Tools = tuple[str, ...]


class Kind:
    """`options` maps each workstation that can paint these parts now to the scarce tools they need there."""

    __slots__ = ("key", "options", "tools_vary")

    def __init__(self, key: tuple[tuple[str, Tools], ...]) -> None:
        self.key = key  # orders kinds alike in every process
        self.options = dict(key)
        self.tools_vary = len(set(self.options.values())) > 1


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
    """Sorts parts into kinds for one state of the shop floor."""

    def __init__(self, shop: Shop, copies: Mapping[str, int], floor: Floor) -> None:
        self.working = tuple(name for name in shop.workstations if name not in floor.down and name not in floor.silent)
        self._shop = shop
        self._copies = copies
        self._by_traits: dict[tuple[object, ...], Kind] = {}
        self._by_key: dict[tuple[tuple[str, Tools], ...], Kind] = {}
        self._equipped: dict[str, dict[str, Tools]] = {}

    def of(self, part: Part) -> Kind:
        traits = (part.part_dim, part.opn_type, part.workstations, part.pin, part.rejected_by)
        kind = self._by_traits.get(traits)
        if kind is None:
            equipped = self._equipped_for(part.opn_type)
            key = tuple((name, equipped[name]) for name in suitable(self._shop, part) if name in equipped)
            if key not in self._by_key:
                self._by_key[key] = Kind(key)
            kind = self._by_traits[traits] = self._by_key[key]
        return kind

    def forget_some(self) -> None:
        """Bound the memory of a line that keeps meeting new sizes."""
        if len(self._by_traits) > 20_000:
            self._by_traits.clear()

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
