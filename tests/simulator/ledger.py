"""The checker's own account of the line, from the stored changes alone. It shares no rule with the product."""

UNPAINTED = ("waiting", "planned", "loaded")
PAINTED = ("painted", "unloaded")
FOREVER = float("inf")


class Ledger:
    def __init__(self):
        self.setup = self.floor = self.negotiation = None
        self.tools, self.agents = {}, {}
        self.parts = {}  # unloaded, cancelled and archived ones too
        self.dues = {}  # order -> cycle, also of orders that have left the line
        self.archived = set()
        self._on_line, self._past = {}, {}

    def apply(self, change):
        if change.anew:
            self.parts, self.dues, self.archived = {}, {}, set()
        for fact in ("setup", "floor", "negotiation", "tools", "agents"):
            if (value := getattr(change, fact)) is not None:
                setattr(self, fact, value)
        self.parts.update((part.part_id, part) for part in change.parts)
        self.archived.update(change.archived)
        for part_id in change.withdrawn:
            del self.parts[part_id]
        if change.dues is not None or change.past_dues:
            self._note_dues(change)

    def _note_dues(self, change):
        if change.dues is not None:
            self._on_line = change.dues
        self._past = ({} if change.anew else self._past) | change.past_dues
        self.dues = {order: due.cycle for order, due in (self._past | self._on_line).items() if due}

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
        """For each of these parts, by id, the workstations that can paint it."""
        working, tools = self.working, self.tools
        return {
            part.part_id: frozenset(
                name for name in working if self.suits(name, part) and all(tools[it] for it in self.needs(name, part))
            )
            for part in parts
        }

    def first_free(self):
        """The first cycle that a part from outside the gate could have, were there no stops."""
        first = dict.fromkeys(self.working, max(self.floor.cycle, self.floor.gate_due) + 1)
        for part in self.having("loaded", "painted"):
            if part.curr_assignment in first:
                first[part.curr_assignment] = max(first[part.curr_assignment], part.cycle + 1)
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
    stage = "unpainted" if status in UNPAINTED else (status, part.curr_assignment, part.cycle)
    return stage, part.pin, part.urgent, part.rejected_by, part.passes


def order_of(part):
    return part.order or part.batch
