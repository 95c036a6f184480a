"""The promise, as rules that judge every stored write against the history before it."""

from collections import Counter

from msgspec.structs import replace

from tests.simulator import finishes
from tests.simulator.booths import Booths
from tests.simulator.ledger import PAINTED, UNPAINTED, Ledger, coats_of
from tests.simulator.plans import Plans
from tests.simulator.rules import LOST, require
from tests.simulator.undoing import Undoing

ONCE = "painted once unless an operator asks"
BOOKKEEPING = ("entries", "anchor", "batches_forecast")  # of the floor; no plan rests on these
NEXT_STATUSES = {
    "waiting": {"waiting", "planned", "cancelled"},
    "planned": {"waiting", "planned", "loaded", "cancelled"},
    "loaded": {"waiting", "loaded", "painted", "cancelled"},
    "painted": {"painted", "drying", "unloaded", "failed", "cancelled"},  # a door may be cancelled between two coats
    "drying": {"drying", "unloaded"},
    "unloaded": {"unloaded", "failed"},
    "failed": {"failed"},
    "cancelled": {"cancelled"},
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
        self._starts_again = False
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
        # A quick booth's door has begun to dry early. If the others then end the cycle early too, that lead is gone.
        wet = {door.part_id: door.wet_until for door in ledger.parts.values() if door.wet_until}
        loses_its_lead = any(door.wet_until > wet.get(door.part_id, door.wet_until) for door in change.parts)
        self._booths.before(change)
        ledger.apply(change)
        self.plans.note(change)
        if change.anew:
            self.plans.forget()
        elif undone:
            self._undoing.undone(undone, before)
            self._counts["entry undone"] += 1
        elif entry:
            self._undoing.recorded(entry, before)
        if entry and command.kind in ("advance", "part done") and was_planned and ledger.working == working:
            require(ledger.negotiation.has_plan or loses_its_lead, "time alone reopens no plan", command.kind)
        if change.parts or is_event:
            self._check_places()
        if is_event:
            hurried = self._booths.hurried(ledger.coats("loaded"))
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
        return moves or replace(change.floor or floor, **{name: getattr(floor, name) for name in BOOKKEEPING}) != floor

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
        self._starts_again = ledger.setup.policy == "paper" and any(part.stranded for part in change.parts)
        for part in change.parts:
            door = ledger.parts[part.part_id]
            require(_order(door) == _order(part), "agents only plan", f"{me} changed the order for {part.part_id}")
            for old, new in zip(coats_of(door), coats_of(part), strict=True):
                if old[:-1] != new[:-1]:
                    self._check_agents_coat(old, new, me, after_a_silence=change.floor is not None)

    def _check_agents_coat(self, old, new, me, after_a_silence):
        ledger, coat_id, giver, taker = self.ledger, new.part_id, old.curr_assignment, new.curr_assignment
        rule = "an expired lease frees no loaded part" if after_a_silence else "agents only plan"
        require({old.part_status, new.part_status} <= {"waiting", "planned"}, rule, coat_id)
        # Like a silence, policy `paper` starting again only exposes.
        if after_a_silence or (self._starts_again and taker is None):
            require(taker in (None, giver), "takes only for itself", f"{me} gave {coat_id} to {taker}")
            return
        require(taker == me or (giver, taker) == (me, None), "takes only for itself", f"{me} gave {coat_id} to {taker}")
        if giver not in (None, me):
            release = ledger.negotiation.stamp, giver, ledger.agents[giver], me, coat_id
            require(release in self._releases, "changes hands only after release", f"{me} took {coat_id} from {giver}")
            self._counts["part changed hands"] += 1
            self._counts["part changed hands on a path that mends"] += bool(ledger.negotiation.current.coat)

    def _check_parts(self, change, command):
        ledger, painted = self.ledger, []
        for part in change.parts:
            if (door := ledger.parts.get(part.part_id)) is None:
                continue
            if part.passes != door.passes:
                self._check_repaint(door, part, command)
                continue
            kept = set(door.rejected_by) <= set(part.rejected_by) and door.urgent <= part.urgent
            require(kept, LOST, f"{door.part_id} lost a rejection or its urgency")
            for old, new in zip(coats_of(door), coats_of(part), strict=True):
                self._check_progress(old, new)
                painted += [new] * ((old.part_status, new.part_status) == ("loaded", "painted"))
        if painted:
            self._check_painting(painted, command)

    def _check_repaint(self, door, part, command):
        require(command and (command.kind, command.about) == ("part repaint", door.part_id), ONCE, door.part_id)
        latest = [coat for coat in coats_of(door) if coat.part_status in PAINTED][-1]
        *earlier, failed = part.passes
        is_on_record = tuple(earlier) == door.passes and (failed.workstation, failed.cycle) == _place(latest)
        require(is_on_record, LOST, f"{door.part_id} lost an earlier pass")
        self._counts["part sent round again"] += 1

    def _check_progress(self, old, new):
        step = f"{old.part_id} went from {old.part_status} to {new.part_status}"
        require(new.part_status in NEXT_STATUSES[old.part_status], ONCE, step)
        if old.part_status not in ("waiting", "planned") and new.curr_assignment:
            require(_place(old) == _place(new), "one holder", f"{old.part_id} moved while it was {old.part_status}")
        if old.part_status == "planned" and new.part_status == "loaded":
            require(_place(old) == _place(new), "one holder", f"{old.part_id} was loaded elsewhere")
            finishes.check_loading(self.ledger, new, self.plans.wet_until())

    def _check_painting(self, coats, command):
        self._counts["part painted"] += len(coats)
        for coat in coats:
            stopped = any(self.ledger.is_stopped(coat.curr_assignment, cycle) for cycle in coat.cycles)
            require(not stopped, "stops are obeyed", coat)
            asked = command.kind == "advance" or (command.kind, command.about[:2]) == (
                "part done",
                (coat.door, coat.curr_assignment),
            )
            require(asked, "a report paints its own door", coat)
            self._counts["part painted again"] += bool(coat.passes)
            self._counts["later coat painted"] += coat.part_id != coat.door
        hurried = {coat.part_id for coat in self._booths.hurried(self.ledger.coats("loaded"))}
        require(hurried.isdisjoint(coat.part_id for coat in coats), "changeovers are obeyed", hurried)
        self._counts["part painted where changeovers take time"] += len(coats) * self._booths.changes_take_time

    def _check_places(self):
        ledger, slots, uses = self.ledger, set(), Counter()
        for coat in ledger.coats(*UNPAINTED, *PAINTED):
            name, status = coat.curr_assignment, coat.part_status
            require((name is None) == (status == "waiting"), "one holder", coat)
            for cycle in coat.cycles:
                require((name, cycle) not in slots, "one part in a slot", coat)
                slots.add((name, cycle))
            if status in ("planned", "loaded"):
                require(ledger.suits(name, coat), "the holder can paint it", coat)
                if coat.cycle is not None:
                    require(coat.cycle > ledger.floor.cycle, "the holder can paint it", coat)
                    require(coat.length == ledger.length(name, coat), "a coat has its length", coat)
                for cycle in (cycle for cycle in coat.cycles if cycle > ledger.floor.cycle):
                    require(not ledger.is_stopped(name, cycle), "stops are obeyed", coat)
                    for tool in ledger.needs(name, coat):
                        uses[tool, cycle] += 1
                        require(uses[tool, cycle] <= ledger.tools[tool], "tools within copies", coat)


def _place(coat):
    return coat.curr_assignment, coat.cycle


def _order(part):
    """What the part list and the operators said, without the plan."""
    place = {"curr_assignment": None, "cycle": None, "length": 1, "tools": ()}
    later = tuple(coat.operation for coat in part.later)
    return replace(part, part_status="waiting", stranded=False, later=later, **place)
