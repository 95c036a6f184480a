"""The checker's own account of the line, from the stored changes alone. It shares no rule with the product."""

from typing import NamedTuple

UNPAINTED = ("waiting", "planned", "loaded")
PAINTED = ("painted", "drying", "unloaded")
FOREVER = float("inf")


class Coat(NamedTuple):
    """One coat, under a part's names. `part_id` is what the messages call it."""

    part_id: str
    door: str
    is_last: bool
    part_status: str
    opn_type: str
    curr_assignment: str | None
    cycle: int | None
    length: int
    pin: str | None
    part: object

    @property
    def cycles(self):
        return range(self.cycle + 1 - self.length, self.cycle + 1) if self.cycle else range(0)

    def __getattr__(self, name):
        return getattr(self.part, name)

    def __repr__(self):
        return f"{self.part_id!r} ({self.opn_type}) {self.part_status} on {self.curr_assignment} in {[*self.cycles]}"


def coats_of(part):
    """The coats that stand, in order, and then those that failed."""
    present = len(part.earlier) + 1

    def coat(number, status, *place, pin=None):
        name = part.part_id if number == 1 else f"{part.part_id}\x1f{number}"
        return Coat(name, part.part_id, number == present + len(part.later), status, *place, pin, part)

    def other(number, status, record):
        return coat(number, status, record.operation, record.workstation, record.cycle, record.length)

    coats = [other(number, "unloaded", record) for number, record in enumerate(part.earlier, 1)]
    place = part.opn_type, part.curr_assignment, part.cycle, part.length
    coats.append(coat(present, part.part_status, *place, pin=part.pin))
    for number, record in enumerate(part.later, present + 1):
        coats.append(other(number, "planned" if record.workstation else "waiting", record))
    if part.part_status == "cancelled":
        coats = [each._replace(part_status="failed" if each.cycle else "cancelled") for each in coats]
    return coats + [other(record.coat, "failed", record) for record in part.passes]


class Ledger:
    def __init__(self):
        self.setup = self.floor = self.negotiation = None
        self.tools, self.agents = {}, {}
        self.parts = {}  # unloaded, cancelled and archived ones too
        self.dues = {}  # order -> cycle, also of orders that have left the line
        self.archived = set()
        self._coats = {}  # by door
        self._on_line, self._past = {}, {}

    def apply(self, change):
        if change.anew:
            self.parts, self.dues, self.archived, self._coats = {}, {}, set(), {}
        for fact in ("setup", "floor", "negotiation", "tools", "agents"):
            if (value := getattr(change, fact)) is not None:
                setattr(self, fact, value)
        self.parts.update((part.part_id, part) for part in change.parts)
        self._coats.update((part.part_id, coats_of(part)) for part in change.parts)
        self.archived.update(change.archived)
        for part_id in change.withdrawn:
            del self.parts[part_id], self._coats[part_id]
        if change.dues is not None or change.past_dues:
            self._note_dues(change)

    def _note_dues(self, change):
        if change.dues is not None:
            self._on_line = change.dues
        self._past = ({} if change.anew else self._past) | change.past_dues
        self.dues = {order: due.cycle for order, due in (self._past | self._on_line).items() if due}

    @property
    def open_dues(self):
        return self._on_line

    @property
    def names(self):
        return list(self.setup.shop.workstations)

    @property
    def working(self):
        """Those that take part in a negotiation."""
        now = self.floor.cycle + 1
        return [name for name in self.names if name not in self.floor.silent and self.last_cycle(name) >= now]

    def last_cycle(self, name):
        """Before a stop with no end."""
        return min((stop.first - 1 for stop in self.floor.stops.get(name, ()) if stop.last is None), default=FOREVER)

    def is_stopped(self, name, cycle):
        stops = self.floor.stops.get(name)
        return bool(stops) and any(it.first <= cycle <= (FOREVER if it.last is None else it.last) for it in stops)

    def having(self, *statuses):
        return [part for part in self.parts.values() if part.part_status in statuses]

    def coats(self, *statuses):
        return [coat for coats in self._coats.values() for coat in coats if coat.part_status in statuses]

    def length(self, name, coat):
        return self.setup.shop.workstations[name].cycles.get(coat.opn_type, 1)

    def needs(self, name, part):
        shop = self.setup.shop
        return shop.workstations[name].tools.get(part.opn_type, shop.operations[part.opn_type])

    def suits(self, name, part):
        workstation = self.setup.shop.workstations.get(name)
        return (
            workstation is not None
            and name in part.workstations
            and name not in part.rejected_by
            and part.pin in (None, name)
            and (workstation.width is None or part.part_dim[0] <= workstation.width[1])
        )

    def options(self, parts):
        """For each of these coats, by id, the workstations that can paint it. A door is painted whole or not at all."""
        working, tools = self.working, self.tools
        options = {
            coat.part_id: frozenset(
                name for name in working if self.suits(name, coat) and all(map(tools.get, self.needs(name, coat)))
            )
            for coat in parts
        }
        stuck = {coat.door for coat in parts if not options[coat.part_id] or (coat.hold and coat.hold.until is None)}
        return options | {coat.part_id: frozenset() for coat in parts if coat.door in stuck}

    def first_free(self):
        """The first cycle that a part from outside the gate could have, were there no stops."""
        first = dict.fromkeys(self.working, max(self.floor.cycle, self.floor.gate_due) + 1)
        for part in self.having("loaded", "painted"):
            if part.curr_assignment in first:
                first[part.curr_assignment] = max(first[part.curr_assignment], part.cycle + 1)
        for name in first:
            first[name] = max([first[name], *(change.ready for change in self.floor.listed(name))])
        return first

    def facts(self):
        """All that operators decide, and nothing of the plan."""
        facts = {("part", part_id): _facts_of(part) for part_id, part in self.parts.items()}
        facts |= {("stops", name): stops for name, stops in self.floor.stops.items()}
        facts |= {("tool", tool): copies for tool, copies in self.tools.items()}
        facts |= {("due", order): cycle for order, cycle in self.dues.items()}
        return facts | {("setup", ""): self.setup}


def _facts_of(part):
    status = part.part_status
    out = "unloaded" if status == "drying" else status  # a door dries by itself
    stage = "unpainted" if status in UNPAINTED else (out, part.curr_assignment, part.cycle)
    return stage, len(part.earlier), part.pin, part.urgent, part.rejected_by, part.passes, part.hold


def order_of(part):
    return part.order or part.batch
