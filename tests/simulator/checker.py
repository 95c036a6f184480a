"""The promise, as rules that judge every stored write against the history before it."""

from collections import Counter

from msgspec.structs import replace

from blackboard.stored.records import EarlierPass
from tests.simulator.booths import Booths
from tests.simulator.ledger import Ledger
from tests.simulator.plans import Plans
from tests.simulator.rules import LOST, require
from tests.simulator.undoing import Undoing

ONCE = "painted once unless an operator asks"
NEXT_STATUSES = {
    "waiting": {"waiting", "planned", "cancelled"},
    "planned": {"waiting", "planned", "loaded", "cancelled"},
    "loaded": {"waiting", "loaded", "painted", "cancelled"},
}


class Checker:
    def __init__(self, counts):
        self.ledger = Ledger()
        self._counts = counts
        self._booths = Booths(self.ledger)
        self.plans = Plans(self.ledger, self._booths, counts)
        self._undoing = Undoing(self.ledger)
        self._releases = set()  # (pass, holder, its incarnation, taker, part)
        self._speakers = {}  # workstation -> the process that joined last
        self._heard_from = set()  # workstations that have written since the last event

    def heard(self, message):
        if message.type == "release":
            release = message.stamp, message.sender, message.incarnation, message.receiver
            self._releases.update((*release, part_id) for part_id in message.parts)

    def written(self, change, process, command):
        """`process` is None for an operator's write, and `command` is what they asked for."""
        ledger = self.ledger
        require(
            len({part.part_id for part in change.parts}) == len(change.parts), "one holder", "a part is written twice"
        )
        if process:
            self._check_fence(change, process)
            self._check_agents_write(change, process.name)
            self._heard_from.add(process.name)
        entry = command and change.receipt.entry
        undone = entry and command.kind == "undo" and change.entries[entry].undoes
        if undone:
            require(command.about in (None, undone), LOST, f"entry {undone} was undone, and not {command.about}")
        elif change.parts:
            self._check_parts(change, command)
        if is_event := self._alters_plan(change, process):
            require(change.negotiation and not change.negotiation.settled, "events unsettle", "this one did not")
            self._heard_from = set()
        if entry and command.kind == "part done":
            require(change.floor.gate_openings == ledger.floor.gate_openings, "a report never opens the gate", entry)
        was_planned, working = ledger.negotiation and ledger.negotiation.has_plan, entry and ledger.working
        before = ledger.facts() if entry and not change.anew else None
        self._booths.before(change)
        ledger.apply(change)
        if change.anew:
            self.plans.forget()
        elif undone:
            self._undoing.undone(undone, before)
            self._counts["entry undone"] += 1
        elif entry:
            self._undoing.recorded(entry, before)
        if entry and command.kind in ("advance", "part done") and was_planned and ledger.working == working:
            require(ledger.negotiation.has_plan, "time alone reopens no plan", command.kind)
        if change.parts or is_event:
            self._check_places()
        if is_event:
            hurried = self._booths.hurried(ledger.having("loaded"))
            require(not hurried, "no queue is short of a changeover", hurried)
        if change.negotiation and change.negotiation.settled:
            self._counts["plan settled"] += 1
            absent = sorted(set(ledger.working) - self._heard_from)
            require(not absent, "settles only with every agent", absent)
            self.plans.check()

    def _alters_plan(self, change, process):
        """Only a report within a cycle, an archive and a command that changes nothing leave the plan as it is."""
        if process:
            return change.floor is not None
        if change.setup or change.tools is not None or change.dues is not None or change.withdrawn:
            return True
        floor = self.ledger.floor
        moves = any(part.part_status != "painted" for part in change.parts)
        return moves or replace(change.floor or floor, entries=floor.entries) != floor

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
        untouched = (floor, change.setup, change.tools, change.dues) == (ledger.floor, None, None, None)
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
            require(
                taker == me or (giver, taker) == (me, None), "takes only for itself", f"{me} gave {part_id} to {taker}"
            )
            if giver not in (None, me):
                release = ledger.negotiation.stamp, giver, ledger.agents[giver], me, part_id
                require(
                    release in self._releases, "changes hands only after release", f"{me} took {part_id} from {giver}"
                )
                self._counts["part changed hands"] += 1

    def _check_parts(self, change, command):
        ledger, painted = self.ledger, []
        for new in change.parts:
            if (old := ledger.parts.get(new.part_id)) is None:
                continue
            if old.part_status == "unloaded":
                require(command and (command.kind, command.about) == ("part repaint", old.part_id), ONCE, old.part_id)
                passes = (*old.passes, EarlierPass(*_place(old), "run"))
                require(new.passes == passes, LOST, f"{old.part_id} lost an earlier pass")
                self._counts["part sent round again"] += 1
            elif old.part_status == "painted":
                require(new == replace(old, part_status="unloaded"), ONCE, old.part_id)
            else:
                self._check_progress(old, new)
                painted += [new] * (new.part_status == "painted")
        if painted:
            self._check_painting(painted, command)

    def _check_progress(self, old, new):
        step = f"{old.part_id} went from {old.part_status} to {new.part_status}"
        require(new.part_status in NEXT_STATUSES.get(old.part_status, ()), ONCE, step)
        if old.part_status == "loaded" and new.curr_assignment:
            require(_place(old) == _place(new), "one holder", f"{old.part_id} moved while it was loaded")
        if old.part_status == "planned" and new.part_status == "loaded":
            require(_place(old) == _place(new), "one holder", f"{old.part_id} was loaded elsewhere")
        kept = set(old.rejected_by) <= set(new.rejected_by) and old.urgent <= new.urgent and old.passes == new.passes
        require(kept, LOST, f"{old.part_id} lost a rejection, its urgency or an earlier pass")

    def _check_painting(self, parts, command):
        self._counts["part painted"] += len(parts)
        for part in parts:
            require(not self.ledger.is_stopped(*_place(part)), "stops are obeyed", part)
            asked = command.kind == "advance" or (command.kind, command.about) == (
                "part done",
                (part.part_id, *_place(part)),
            )
            require(asked, "a report paints its own door", part)
            self._counts["part painted again"] += bool(part.passes)
        hurried = self._booths.hurried(parts)
        require(not hurried, "changeovers are obeyed", hurried)
        self._counts["part painted where changeovers take time"] += len(parts) * self._booths.changes_take_time

    def _check_places(self):
        ledger, slots, uses = self.ledger, set(), Counter()
        for part in ledger.parts.values():
            name, status = part.curr_assignment, part.part_status
            require((name is None) == (status in ("waiting", "cancelled")), "one holder", part)
            if part.cycle is not None:
                require((name, part.cycle) not in slots, "one part in a slot", part)
                slots.add((name, part.cycle))
            if status in ("planned", "loaded"):
                require(ledger.suits(name, part), "the holder can paint it", part)
                if part.cycle is not None:
                    require(part.cycle > ledger.floor.cycle, "the holder can paint it", part)
                    require(not ledger.is_stopped(name, part.cycle), "stops are obeyed", part)
                    for tool in ledger.needs(name, part):
                        uses[tool, part.cycle] += 1
                        require(uses[tool, part.cycle] <= ledger.tools[tool], "tools within copies", part)


def _place(part):
    return part.curr_assignment, part.cycle


def _order(part):
    """What the part list and the operators said, without the plan."""
    return replace(part, part_status="waiting", curr_assignment=None, cycle=None, tools=(), stranded=False)
