"""The paint in each booth's hoses, for a painter who changes over when a list says so, and at no other time."""

from collections import defaultdict
from typing import NamedTuple

from tests.simulator.ledger import PAINTED


class Paint(NamedTuple):
    operation: str
    towards: str | None = None  # of a change that is under way, or was given up
    done: int = 0


class Booths:
    def __init__(self, ledger):
        self._ledger = ledger
        self._hoses = {0: {}}  # cycles ended -> workstation -> Paint

    @property
    def changes_take_time(self):
        shop = self._ledger.setup.shop
        return bool(shop.changeover or any(rule.cycles for rule in shop.changeovers))

    def before(self, change):
        """Call before the ledger has the change."""
        ledger = self._ledger
        if change.anew:
            self._hoses = {0: {}}
        elif change.floor and change.floor.cycle > ledger.floor.cycle:
            for cycle in range(ledger.floor.cycle + 1, change.floor.cycle + 1):
                self._hoses[cycle] = self._hoses[cycle - 1] | dict(self._worked(cycle))

    def _worked(self, cycle):
        ledger, hoses = self._ledger, self._hoses[cycle - 1]
        for name in ledger.names:
            for change in ledger.floor.listed(name):
                paint = hoses.get(name) or Paint(change.before)
                if cycle == (change.cycles[-1] if change.cycles else change.ready):
                    yield name, Paint(change.after)
                elif cycle in change.cycles:
                    yield name, self._one_cycle_on(paint, change.after)
        for coat in ledger.coats("loaded", *PAINTED, "failed"):
            if cycle in coat.cycles:
                yield coat.curr_assignment, Paint(coat.opn_type)

    def _one_cycle_on(self, paint, after):
        if paint.towards == after:
            return paint._replace(done=paint.done + 1)
        worst = max(filter(None, paint[:2]), key=lambda operation: self._cycles(operation, after))
        return Paint(worst, after, 1)

    def queues(self, coats):
        """Workstation -> cycle -> operation, for all that was ever painted and then these coats."""
        queues = defaultdict(dict)
        for coat in (*self._ledger.coats(*PAINTED, "failed"), *coats):
            if coat.cycle is not None:
                queues[coat.curr_assignment][coat.cycle] = coat.opn_type
        return queues

    def hurried(self, coats):
        """Those of these coats that get the wrong paint: no list shows their change, or the plan has no time for it."""
        ledger, found = self._ledger, []
        ended = ledger.floor.cycle
        ahead = [coat for coat in ledger.coats(*PAINTED, "failed") if coat.cycle > ended]
        for name in ledger.names:
            paint, free_after = self._hoses[ended].get(name), max(ended, ledger.floor.gate_due)
            steps = [(change.ready, 0, change) for change in ledger.floor.listed(name)]
            steps += [(coat.cycles[0], 1, coat) for coat in (*ahead, *coats) if coat.curr_assignment == name]
            for first, is_coat, step in sorted(steps, key=lambda step: step[:2]):
                if not is_coat:
                    paint, free_after = Paint(step.after), max(free_after, first - 1)
                    continue
                if step.part_status == "loaded" and paint not in (None, Paint(step.opn_type)):
                    found.append(step)
                idle = sum(not ledger.is_stopped(name, cycle) for cycle in range(free_after + 1, first))
                if step.part_status == "planned" and idle < self._still_needed(paint, step.opn_type):
                    found.append(step)
                paint, free_after = Paint(step.opn_type), max(free_after, step.cycle)
        return found

    def _still_needed(self, paint, operation):
        if paint is None:
            return 0
        if paint.towards == operation:
            return self._cycles(paint.operation, operation) - paint.done
        return max(self._cycles(before, operation) for before in filter(None, paint[:2]))

    def _cycles(self, before, after):
        shop = self._ledger.setup.shop
        named = {(rule.before, rule.after): rule.cycles for rule in shop.changeovers}
        return 0 if before == after else named.get((before, after), shop.changeover)
