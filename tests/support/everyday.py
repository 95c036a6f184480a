"""Days with some slack, and the everyday events that befall them."""

from typing import NamedTuple

from msgspec.structs import replace

from blackboard.coats import has_work_left
from blackboard.scheduling.promises import dry_cycles
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.decisions import PartCancel, PartReject
from coordinator.floor.events.holds import PartHold
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from coordinator.running.embedded import embedded_desk
from tests.support.cases import door
from tests.support.kitchens import write_kitchens

KINDS = ("repaint", "reject", "hold", "cancellation", "rush door", "short stop")
DAYS = ("one coat", "one coat, tools", "coats")


def running_day(folder, day, seed, parts=500, workstations=10, **desk_options):
    """Kitchens for three trucks, with changeover time. With coats, each order is due a sixth later than planned."""
    has_coats = day == "coats"
    size = parts * 2 // 5 if has_coats else parts
    write_kitchens(folder, "week", seed, size, max(3, size // 28), 7, 3, workstations)
    shop = read_shop(folder / "shop.toml")
    doors = read_part_list(folder / "parts.csv", shop).parts
    colours = sorted({part.opn_type for part in doors})
    if day == "one coat, tools":
        shop = replace(shop, tools={"gun": 2}, operations={name: ("gun",) * (name in colours[:2]) for name in colours})
    if has_coats:
        finishes = {"gloss-*": ("primer", "*", "clear"), "matt-*": ("primer", "primer", "*")}
        shop = replace(shop, cycle_seconds=240, finishes=finishes, drying={"primer": 30, "*": 20})
    if day != "one coat":
        trial = embedded_desk(shop, seed=seed)
        trial.inject([replace(part, due_cycle=None) for part in doors])
        dry = forecast(trial).dry
        doors = [replace(part, due_cycle=part.due_cycle and dry[part.order] * 7 // 6 + 10) for part in doors]
    desk = embedded_desk(shop, seed=seed, **desk_options)
    desk.inject(doors)
    desk.settle()
    return desk


class Forecast(NamedTuple):
    places: dict  # coat id -> workstation and cycle
    dry: dict  # order -> cycle

    def moved_in(self, later):
        """The coats that another workstation has in a later forecast."""
        return {coat for coat, (name, _) in self.places.items() if later.places.get(coat, (name,))[0] != name}


def forecast(desk):
    desk.settle()
    line = desk.board.line
    places = {coat: (name, cycle) for name, queue in line.queues().items() for coat, cycle in queue.items()}
    return Forecast(places, dry_cycles(line, line.queues()))


class Drawn(NamedTuple):
    event: object
    order: str | None = None  # the one that it is about


def draw(kind, desk, random):
    """None if the line has no door to which this could happen."""
    line = desk.board.line
    parts = sorted([*line.parts.values(), *desk.board.store.output()], key=lambda part: part.file_order)
    if kind == "short stop":
        return Drawn(StationDown(random.choice(line.working), random.randint(1, 4)))
    if kind == "repaint":
        # A door is inspected soon after it comes out, while its kitchen is still in the shop.
        open_orders = {part.order_name for part in parts if has_work_left(part)}
        fitting = [part for part in parts if part.part_status == "unloaded" and part.order_name in open_orders]
    elif kind == "reject":
        fitting = [part for part in parts if part.part_status == "loaded" and len(line.kinds.of(part).options) > 1]
    else:
        fitting = [part for part in parts if part.part_status == "planned"]
    if not fitting:
        return None
    part = random.choice(fitting)
    if kind == "rush door":
        name = f"rush-{line.floor.entries}"
        return Drawn(
            Inject([door(name, "", part.finish or part.opn_type, part.part_dim, urgent=True, order=name)]), name
        )
    if kind == "hold":
        return Drawn(PartHold(part.part_id, until=part.cycle + random.randint(1, 8)), part.order_name)
    events = {"repaint": PartRepaint, "reject": PartReject, "cancellation": PartCancel}
    return Drawn(events[kind](part.part_id), part.order_name)
