"""The shop itself changes: its workstations, its settings and its tools."""

from collections.abc import Iterable
from typing import Any

from msgspec.structs import replace

from blackboard.coats import has_work_left, open_coats
from blackboard.errors import BadInput, unknown
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import Floor, Part, Policy, Setup, Start
from blackboard.stored.shop import Shop
from coordinator.floor.event import Event, Ruling, Scene
from coordinator.plans.wording import counted, listed
from coordinator.reading.shop_doubts import doubt_shop


class Init(Event, frozen=True):
    """Put a shop on the blackboard, or change it on a running line. A policy or start of None keeps the line's."""

    words = "init"

    shop: Shop
    policy: Policy | None = None
    start: Start | None = None
    seed: int = 0
    reset: bool = False
    text: str = ""  # of the shop's file

    def rule(self, scene: Scene) -> Ruling:
        ruling = self._set_up(scene.line)
        return replace(ruling, warnings=(*doubt_shop(self.shop), *ruling.warnings))

    def _set_up(self, line: Line) -> Ruling:
        policy, start = self.policy or line.setup.policy, self.start or line.setup.start
        text = self.text or ("" if self.reset else line.setup.shop_file)
        setup = Setup(shop=self.shop, policy=policy, start=start, seed=self.seed, shop_file=text)
        size = counted(len(self.shop.workstations), "booth")
        if not line.version:
            return Ruling(f"Line set up, with {size}.", empty_line(setup), plan="is untouched")
        if self.reset:
            discarded = counted(sum(map(has_work_left, line.parts.values())), "unpainted door")
            return Ruling(f"Line reset, with {size}; discarded {discarded}.", _reset(line, setup), plan="is untouched")
        return _refit(line, setup)

    def details(self) -> dict[str, Any]:
        return {name: value for name in ("policy", "start", "reset") if (value := getattr(self, name))}


class ToolSet(Event, frozen=True):
    """Say how many working copies of a tool the magazine has."""

    words = "tool set"

    name: str
    copies: int

    def rule(self, scene: Scene) -> Ruling:
        line, tool, copies = scene.line, self.name, self.copies
        if tool not in line.tools:
            raise BadInput(unknown("tool", tool, line.tools))
        if not 0 <= copies <= 1_000_000:
            raise BadInput("a tool has from 0 to 1,000,000 copies")
        if copies == line.tools[tool]:
            return Ruling(f"The magazine already has {copies} of {tool}; nothing changed.")
        tools = line.tools | {tool: copies}
        text = f"The magazine now has {copies} of {tool} (it had {line.tools[tool]})."
        return Ruling(text, Change(tools=tools), _dust(line, tools))


def empty_line(setup: Setup) -> Change:
    tools = setup.shop.tools
    return Change(anew=True, setup=setup, tools=tools, floor=Floor(), dues={}, negotiation=Negotiation(), messages={})


def known_workstation(line: Line, name: str) -> None:
    if name not in line.setup.shop.workstations:
        raise BadInput(unknown("booth", name, line.setup.shop.workstations))


def check_operations(shop: Shop, parts: Iterable[Part]) -> None:
    if shop.operations and (lacking := _operations_to_come(parts) - shop.operations.keys()):
        raise BadInput(f"the shop has no operation {listed(sorted(lacking))}; add that to [operations] first")


def fitted(floor: Floor, shop: Shop) -> Floor:
    """Without the workstations that this shop does not have. Their set-ups stay, as the paint in their hoses does."""
    names = shop.workstations
    return replace(
        floor,
        stops={name: stops for name, stops in floor.stops.items() if name in names},
        silent=tuple(name for name in floor.silent if name in names),
    )


def _operations_to_come(parts: Iterable[Part]) -> set[str]:
    operations = set()
    for part in parts:
        operations |= {coat.operation for coat in open_coats(part)}
        if part.part_status == "loaded":
            operations.add(part.opn_type)
    return operations - {""}


def _reset(line: Line, setup: Setup) -> Change:
    # The numbers go on, so that messages, keys and journal entries from before the reset stay stale.
    number = line.negotiation.number + 1
    return replace(
        empty_line(setup),
        floor=Floor(era=number, entries=line.floor.entries),
        negotiation=Negotiation(number=number, reopened=number),
        ring=tuple(setup.shop.workstations),
    )


def _refit(line: Line, setup: Setup) -> Ruling:
    old, new = line.setup.shop, setup.shop
    if replace(setup, shop_file=line.setup.shop_file) == line.setup and _orders_of(old) == _orders_of(new):
        if line.setup.shop_file in ("", setup.shop_file):
            return Ruling("The line already has this shop; nothing changed.")
        text = "The line already has this shop; only the wording of its file changed."
        return Ruling(text, Change(setup=setup), plan="is untouched" if line.negotiation.settled else "reopens")
    needed = _operations_to_come(line.parts.values())
    if (new.operations or old.operations) and (dropped := needed - new.operations.keys()):
        raise BadInput(
            f"unpainted doors still need {listed(sorted(dropped))}; keep that in [operations] or cancel them"
        )
    # A recorded breakage stands unless the file now says something new about that tool.
    tools = {tool: line.tools[tool] if old.tools.get(tool) == copies else copies for tool, copies in new.tools.items()}
    news = {
        "added": [name for name in new.workstations if name not in old.workstations],
        "changed": [name for name, booth in new.workstations.items() if old.workstations.get(name, booth) != booth],
        "retired": [name for name in old.workstations if name not in new.workstations],
    }
    told = "".join(f"; {verb} {listed(names)}" for verb, names in news.items() if names)
    for setting in ("policy", "start"):
        if (value := getattr(setup, setting)) != getattr(line.setup, setting):
            told += f"; the {setting} is now {value}"
    change = Change(setup=setup, tools=tools, floor=fitted(line.floor, new))
    return Ruling(f"Shop updated{told}.", change, _dust(line, tools))


def _orders_of(shop: Shop) -> list[list[str]]:
    """Where order counts: workstations are ranked, and the first pattern wins."""
    factors = (list(workstation.cycles) for workstation in shop.workstations.values())
    return [list(shop.workstations), list(shop.finishes), list(shop.drying), *factors]


def _dust(line: Line, tools: dict[str, int]) -> tuple[str, ...]:
    added = [tool for tool, copies in tools.items() if copies > line.tools.get(tool, 0)]
    if added and any(map(has_work_left, line.parts.values())):
        return (f"{listed(added)} added mid-batch: opening the magazine can let dust into the painting room",)
    return ()
