"""The rules for a settled plan: it is whole, it can be carried out, and it is as good as promised."""

from collections import Counter
from itertools import pairwise

from tests.simulator import finishes, oracle
from tests.simulator.ledger import FOREVER, PAINTED, coats_of, order_of
from tests.simulator.rules import require

COMPLETE = "a settled plan is complete"
NEVER_WORSE = "never worse than before"


class Plans:
    def __init__(self, ledger, booths, counts):
        self._ledger, self._booths, self._counts = ledger, booths, counts
        self._last = self._last_with_all = {}  # part -> place; the second from before any agent fell silent
        self._is_exact = self._needed_foresight = self._was_undo = False
        self._judged_as = {}  # each settled plan's places -> those first two, for an undo that brings it back
        self._reported = {}  # (door, cycle of a painted coat) -> its last wet cycle by that day's shop, and how early
        self.has_foresight = True

    def forget(self):
        self._last = self._last_with_all = {}

    def note(self, change):
        """Call once the ledger has the change."""
        if change.negotiation and any(entry and entry.undoes for entry in change.entries.values()):
            self._was_undo = not change.negotiation.replan
        for coat in (coat for part in change.parts for coat in coats_of(part)):
            if coat.part_status == "loaded" and all(failed.cycle != coat.cycle for failed in coat.passes):
                self._reported.pop((coat.door, coat.cycle), None)  # a report was undone
            elif coat.part_status == "painted":
                ahead = max(0, coat.cycle - self._ledger.floor.cycle)
                self._reported.setdefault((coat.door, coat.cycle), (finishes.wet_until(self._ledger, coat), ahead))

    def wet_until(self):
        """By door, for the latest coat that it has had."""
        had = sorted(self._ledger.coats(*PAINTED, "failed"), key=lambda coat: coat.cycle)
        return {coat.door: self._last_wet_cycle(coat) for coat in had}

    def _last_wet_cycle(self, coat):
        """A booth that was ahead really finished so many cycles sooner. A new shop may know that paint dries sooner."""
        as_reported, ahead = self._reported[coat.door, coat.cycle]
        wet = min(as_reported, finishes.wet_until(self._ledger, coat)) - ahead
        return wet if coat.part_status == "failed" else max(coat.cycle, wet)

    def check(self):
        ledger = self._ledger
        planned, waiting, loaded = ledger.coats("planned"), ledger.coats("waiting"), ledger.coats("loaded")
        self._options, self._first = ledger.options(planned + waiting), ledger.first_free()
        self._inside = loaded + [part for part in ledger.coats("painted") if part.cycle > ledger.floor.cycle]
        for part in planned:
            require(part.cycle, COMPLETE, part)
            require(self._is_open_to(part), "the holder can paint it", part)
        left_out = [part for part in waiting if self._options[part.part_id]]
        doomed = {
            coat.door
            for coat in left_out
            if all(ledger.last_cycle(name) < FOREVER for name in self._options[coat.part_id])
        }
        for coat in left_out:
            require(coat.door in doomed or finishes.is_rack_blocked(ledger), COMPLETE, coat)
        finishes.check_plan(ledger, self.wet_until())
        self._counts["plan with coats checked"] += any(not coat.is_last for coat in planned)
        self._counts[f"decided by {ledger.negotiation.decided_by}"] += 1
        hurried = self._booths.hurried(planned + loaded)
        require(not hurried, "changeovers are planned for", hurried)
        places = frozenset((coat.part_id, coat.curr_assignment, coat.cycle) for coat in planned)
        if ledger.negotiation.replan:  # a roll call keeps a plan, even once its urgent parts are all loaded
            self._is_exact = self._is_a_matching(planned + left_out)
        elif self._was_undo:
            self._is_exact, self._needed_foresight = self._judged_as.get(places, (False, False))
        if ledger.setup.policy == "lookahead":
            if self._is_exact:
                self._check_least(planned, left_out)
            # An undo brings the plan from before back, however good the one since was.
            if self._is_simple(planned + loaded) and not self._was_undo:
                self._check_no_worse(planned, loaded, self._last)
                if self._last_with_all is not self._last:
                    self._check_no_worse(planned, loaded, self._last_with_all)
        elif self._is_exact and len({part.batch for part in planned}) == 1:
            self._check_matchings(planned)
        self._was_undo = False
        self._judged_as[places] = self._is_exact, self._needed_foresight
        self._last = {part.part_id: (part.curr_assignment, part.cycle) for part in planned + loaded}
        if not ledger.floor.silent:
            self._last_with_all = self._last

    def _is_open_to(self, part):
        name = part.curr_assignment
        return (
            name in self._options[part.part_id]
            and part.cycles[0] >= self._first[name]
            and not self._ledger.is_stopped(name, part.cycle)
        )

    def _is_simple(self, coats):
        shop = self._ledger.setup.shop
        return not (shop.finishes or any(coat.hold for coat in coats))

    def _is_a_matching(self, parts):
        ledger = self._ledger
        if not self._is_simple(parts):
            return False
        tools = {tool for part in parts for name in self._options[part.part_id] for tool in ledger.needs(name, part)}
        scarce = any(ledger.tools[tool] < len(ledger.names) for tool in tools)
        return not (scarce or self._booths.changes_take_time or any(part.urgent for part in parts))

    def _check_least(self, planned, left_out):
        """Each aim in turn is asked to give one cycle, while those before it keep what they have."""
        ledger, dues = self._ledger, self._ledger.dues
        ends = [part.cycle for part in planned]
        ends += [last for name in self._first if (last := ledger.last_cycle(name)) < FOREVER]
        slots = {
            name: [(name, at) for at in range(first, max(ends, default=0) + 1) if not ledger.is_stopped(name, at)]
            for name, first in self._first.items()
        }

        def seated(parts, deadline):
            limits = ((self._options[part.part_id], deadline(part)) for part in parts)
            return oracle.most_seated([[it for name in on for it in slots[name] if it[1] <= by] for on, by in limits])

        def can_meet(deadline):
            inside_do = all(part.cycle <= deadline(part) for part in self._inside)
            return inside_do and seated(planned, deadline) == len(planned)

        if left_out:
            require(seated(planned + left_out, lambda _: FOREVER) == len(planned), COMPLETE, left_out)
            self._counts["parts left out checked"] += 1
        late, batch_ends = self._ends(planned)
        # Only of a new plan: once the latest order is painted, the next is not brought forward at others' cost.
        if ledger.negotiation.replan and (worst := max(late.values(), default=0)):
            sooner = can_meet(lambda part: dues.get(order_of(part), FOREVER) + worst - 1)
            require(not sooner, "least lateness", f"an order is {worst} cycles late, and none need be")
            self._counts["least lateness checked"] += 1

        def promised(part):
            return dues.get(order_of(part), FOREVER) + late.get(order_of(part), 0)

        # Which late order or which batch goes first is foresight's choice. The scan answers for the worst and the last.
        if ledger.negotiation.replan:
            self._needed_foresight = bool(late or batch_ends[1:])
        if self._needed_foresight and not self.has_foresight:
            return
        for order in late:
            sooner = can_meet(lambda part, order=order: promised(part) - (order_of(part) == order))
            require(not sooner, "no order later than it needs to be", f"{order}, of {late}")
        kept = {}
        for batch, finish in batch_ends:
            kept[batch] = finish - 1
            sooner = can_meet(lambda part: min(promised(part), kept.get(part.batch_number, FOREVER)))
            require(not sooner, "least makespan", f"batch {batch} ends in cycle {finish}, and could sooner")
            kept[batch] = finish
        self._counts["least makespan checked"] += bool(planned)

    def _ends(self, planned):
        """By how much each late order is, and when each batch ends, in order of arrival."""
        dues, late, ends = self._ledger.dues, {}, {}
        for part in sorted(planned + self._inside, key=lambda part: part.cycle):
            ends[part.batch_number] = part.cycle
            if (cycles := part.cycle - dues.get(order_of(part), FOREVER)) > 0:
                late[order_of(part)] = cycles
        return late, sorted(ends.items())

    def _check_no_worse(self, planned, loaded, places):
        if not all(part.part_id in places for part in planned):
            return
        former = [it._replace(curr_assignment=places[it.part_id][0], cycle=places[it.part_id][1]) for it in planned]
        if former == planned:
            self._counts["plan kept"] += bool(planned)
        elif self._is_valid(former, loaded):
            (late, now), (late_before, before) = self._aims(planned), self._aims(former)
            # Of two plans in which different orders give way, neither is the worse.
            if now[:2] == before[:2] and late != late_before:
                is_worse = all(late.get(order, 0) >= cycles for order, cycles in late_before.items())
            else:
                is_worse = now > before
            require(not is_worse, NEVER_WORSE, f"from {before, late_before} to {now, late}")
            self._counts["plan compared with the one before"] += 1

    def _aims(self, planned):
        late, batch_ends = self._ends(planned)
        queues = self._booths.queues(planned + self._inside).values()
        changes = sum(one != other for queue in queues for (_, one), (_, other) in pairwise(sorted(queue.items())))
        floor, every = self._ledger.floor, self._ledger.setup.shop.gate_every
        waits = [part.cycle for part in planned if part.urgent]
        # Where orders are due, a rush door's opening comes before them, and its cycle within that after them.
        openings = sum(cycle + (floor.gate_due - cycle) % every for cycle in waits) if self._ledger.open_dues else 0
        return late, (openings, max(late.values(), default=0), sum(waits), batch_ends, changes)

    def _is_valid(self, planned, loaded):
        ledger = self._ledger
        if not all(map(self._is_open_to, planned)) or self._booths.hurried(planned + loaded):
            return False
        holding = (it for it in planned + self._inside if it.curr_assignment in ledger.names)
        uses = Counter((tool, it.cycle) for it in holding for tool in ledger.needs(it.curr_assignment, it))
        return all(count <= ledger.tools[tool] for (tool, _), count in uses.items())

    def _check_matchings(self, planned):
        ledger = self._ledger
        rows = [(part.cycle, self._options[part.part_id]) for part in planned]
        for cycle in range(min(self._first.values()), max(cycle for cycle, _ in rows)):
            free = [
                name for name, first in self._first.items() if first <= cycle and not ledger.is_stopped(name, cycle)
            ]
            most = oracle.maximum_matching((options for at, options in rows if at >= cycle), free)
            placed = sum(at == cycle for at, _ in rows)
            require(placed == most, "maximum matching", f"cycle {cycle} has {placed} parts, and could have {most}")
        self._counts["maximum matchings checked"] += 1
