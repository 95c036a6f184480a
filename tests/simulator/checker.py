"""The promise, as rules that judge every stored write against the history before it."""

from collections import Counter

from msgspec.structs import replace

from tests.simulator import oracle
from tests.simulator.ledger import Ledger

NEXT_STATUSES = {
    "waiting": {"waiting", "planned", "cancelled"},
    "planned": {"waiting", "planned", "loaded", "cancelled"},
    "loaded": {"waiting", "loaded", "painted", "cancelled"},
}


class Violation(AssertionError):
    def __init__(self, rule, detail):
        super().__init__(f"{rule}: {detail}")


def require(holds, rule, detail):
    if not holds:
        raise Violation(rule, detail)


class Checker:
    def __init__(self, counts):
        self.ledger = Ledger()
        self._counts = counts
        self._releases = set()  # (pass, holder, its incarnation, taker, part)
        self._speakers = {}  # workstation -> the process that joined last
        self._heard_from = set()  # workstations that have written since the last event

    def heard(self, message):
        if message.type == "release":
            release = message.stamp, message.sender, message.incarnation, message.receiver
            self._releases.update((*release, part_id) for part_id in message.parts)

    def written(self, change, process):
        """`process` is None for an operator's write."""
        ledger = self.ledger
        require(
            len({part.part_id for part in change.parts}) == len(change.parts), "one holder", "a part is written twice"
        )
        if process:
            self._check_fence(change, process)
            self._check_agents_write(change, process.name)
            self._heard_from.add(process.name)
        for part in change.parts:
            if part.part_id in ledger.parts:
                self._check_progress(ledger.parts[part.part_id], part)
        is_event = process is None or change.floor is not None
        if is_event and not change.archived:
            require(change.negotiation and not change.negotiation.settled, "events unsettle", "this one did not")
            self._heard_from = set()
        ledger.apply(change)
        if change.parts or is_event:
            self._check_places()
        if change.negotiation and change.negotiation.settled:
            self._check_settled()

    def _check_fence(self, change, process):
        name, incarnation, agents = process.name, process.agent.incarnation, self.ledger.agents
        if change.agents is not None:
            require(
                change.agents == agents | {name: incarnation}, "only the newest writes", f"{process} joined for another"
            )
            if incarnation > agents.get(name, 0):
                self._speakers[name] = process
        newest = self._speakers.get(name)
        require(newest is process, "only the newest writes", f"{process} wrote, and {newest} has taken over")

    def _check_agents_write(self, change, me):
        ledger = self.ledger
        floor = ledger.floor if change.floor is None else replace(change.floor, silent=ledger.floor.silent)
        untouched = (floor, change.setup, change.tools, change.anew) == (ledger.floor, None, None, False)
        require(untouched, "agents only plan", f"{me} changed the floor")
        for part in change.parts:
            part_id, old = part.part_id, ledger.parts[part.part_id]
            giver, taker = old.curr_assignment, part.curr_assignment
            rule = "an expired lease frees no loaded part" if change.floor else "agents only plan"
            require({old.part_status, part.part_status} <= {"waiting", "planned"}, rule, part_id)
            require(_order(old) == _order(part), "agents only plan", f"{me} changed the order for {part_id}")
            if change.floor:
                require(taker in (None, giver), "takes only for itself", f"{me} gave {part_id} to {taker}")
                continue
            require(taker == me, "takes only for itself", f"{me} gave {part_id} to {taker}")
            if giver not in (None, me):
                release = ledger.negotiation.stamp, giver, ledger.agents[giver], me, part_id
                require(
                    release in self._releases, "changes hands only after release", f"{me} took {part_id} from {giver}"
                )
                self._counts["part changed hands"] += 1

    def _check_progress(self, old, new):
        if old.part_status == "painted":
            require(new == replace(old, part_status="unloaded"), "painted once and for good", old.part_id)
            return
        step = f"{old.part_id} went from {old.part_status} to {new.part_status}"
        require(new.part_status in NEXT_STATUSES.get(old.part_status, ()), "painted once and for good", step)
        if old.part_status == "loaded" and new.curr_assignment:
            require(_place(old) == _place(new), "one holder", f"{old.part_id} moved while it was loaded")
        if old.part_status == "planned" and new.part_status == "loaded":
            require(old.curr_assignment == new.curr_assignment, "one holder", f"{old.part_id} was loaded elsewhere")
        kept = set(old.rejected_by) <= set(new.rejected_by) and old.urgent <= new.urgent
        require(kept, "no acknowledged command is lost", f"{old.part_id} lost a rejection or its urgency")
        if new.part_status == "painted":
            self._counts["part painted"] += 1

    def _check_places(self):
        ledger, slots, uses = self.ledger, set(), Counter()
        for part in ledger.parts.values():
            name, status = part.curr_assignment, part.part_status
            require((name is None) == (status in ("waiting", "cancelled")), "one holder", part)
            if part.cycle is not None:
                require((name, part.cycle) not in slots, "one part in a slot", part)
                slots.add((name, part.cycle))
            if status in ("planned", "loaded"):
                require(ledger.suits(name, part) and name not in ledger.floor.down, "the holder can paint it", part)
                if part.cycle is not None:
                    require(part.cycle > ledger.floor.cycle, "the holder can paint it", part)
                    for tool in ledger.needs(name, part):
                        uses[tool, part.cycle] += 1
                        require(uses[tool, part.cycle] <= ledger.tools[tool], "tools within copies", part)

    def _check_settled(self):
        ledger = self.ledger
        self._counts["plan settled"] += 1
        absent = sorted(set(ledger.working) - self._heard_from)
        require(not absent, "settles only with every agent", absent)
        for part in ledger.having("waiting"):
            require(not ledger.options(part), "a settled plan is complete", part)
        planned = ledger.having("planned")
        for part in planned:
            name = part.curr_assignment
            require(name in ledger.options(part), "the holder can paint it", part)
            scarce = any(ledger.tools[tool] < len(ledger.names) for tool in ledger.needs(name, part))
            require(part.cycle or not scarce, "a settled plan is complete", part)
        if not ledger.tools and len({part.batch for part in planned}) == 1 and not any(p.urgent for p in planned):
            (self._check_matchings if ledger.setup.policy == "paper" else self._check_makespan)(planned)

    def _check_makespan(self, planned):
        first_free = self.ledger.first_free()
        loads = Counter(part.curr_assignment for part in planned)
        makespan = max(first_free[name] + load - 1 for name, load in loads.items())
        least = oracle.least_makespan(map(self.ledger.options, planned), first_free)
        require(makespan == least, "least makespan", f"the plan ends in cycle {makespan}, and could in {least}")
        self._counts["least makespan checked"] += 1

    def _check_matchings(self, planned):
        first_free = self.ledger.first_free()
        rows = [(part.cycle, self.ledger.options(part)) for part in planned]
        for cycle in range(min(first_free.values()), max(cycle for cycle, _ in rows)):
            free = [name for name, first in first_free.items() if first <= cycle]
            most = oracle.maximum_matching((options for at, options in rows if at >= cycle), free)
            placed = sum(at == cycle for at, _ in rows)
            require(placed == most, "maximum matching", f"cycle {cycle} has {placed} parts, and could have {most}")
        self._counts["maximum matchings checked"] += 1


def _place(part):
    return part.curr_assignment, part.cycle


def _order(part):
    """What the part list and the operators said, without the plan."""
    return replace(part, part_status="waiting", curr_assignment=None, cycle=None, tools=(), former=None)
