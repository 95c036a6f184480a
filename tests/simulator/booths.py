"""The paint in each booth's hoses, from what it has painted and what it was told to prepare for."""

from collections import defaultdict

from tests.simulator.ledger import PAINTED


class Booths:
    def __init__(self, ledger):
        self._ledger = ledger
        self._told = defaultdict(dict)  # workstation -> idle cycle -> the operation that was next in its queue then

    @property
    def changes_take_time(self):
        shop = self._ledger.setup.shop
        return bool(shop.changeover or any(it.cycles for it in shop.changeovers))

    def before(self, change):
        """Call before the ledger has the change."""
        ledger = self._ledger
        if change.anew:
            self._told.clear()
        elif change.floor and change.floor.cycle > ledger.floor.cycle:
            queues = self.queues(ledger.having("planned", "loaded"))
            for name, queue in queues.items():
                for cycle in range(ledger.floor.cycle + 1, change.floor.cycle + 1):
                    following = min((at for at in queue if at >= cycle), default=cycle)
                    if following > cycle and not ledger.is_stopped(name, cycle):
                        self._told[name][cycle] = queue[following]
        elif change.floor and change.floor.cycle < ledger.floor.cycle:
            for name, told in self._told.items():
                self._told[name] = {cycle: it for cycle, it in told.items() if cycle <= change.floor.cycle}

    def queues(self, parts):
        """Workstation -> cycle -> operation, for all that was ever painted and then these parts."""
        queues = self._coats()
        for part in parts:
            if part.cycle is not None:
                queues[part.curr_assignment][part.cycle] = part.opn_type
        return queues

    def hurried(self, parts, *, to_be_safe=False):
        """Those of these parts that leave their booth too little time to change over.

        Of the cycles that have ended, those count in which the booth knew what came next. `to_be_safe` counts none
        of them, and takes any change that it was told of to have been begun and given up.
        """
        if not self.changes_take_time:
            return []
        ledger, queues, found = self._ledger, self.queues(parts), []
        for part in parts:
            name, operation = part.curr_assignment, part.opn_type
            if not (last := max((at for at in queues[name] if at < part.cycle), default=0)):
                continue
            told = [it for cycle, it in self._told[name].items() if cycle > last]
            to_come = range(max(last, ledger.floor.cycle) + 1, part.cycle)
            spent = sum(not ledger.is_stopped(name, cycle) for cycle in to_come)
            paints = [queues[name][last], *(told if to_be_safe else ())]
            if spent + (0 if to_be_safe else told.count(operation)) < max(self._cycles(it, operation) for it in paints):
                found.append(part)
        return found

    def _cycles(self, before, after):
        shop = self._ledger.setup.shop
        named = {(it.before, it.after): it.cycles for it in shop.changeovers}
        return 0 if before == after else named.get((before, after), shop.changeover)

    def _coats(self):
        coats = defaultdict(dict)
        for part in self._ledger.parts.values():
            for earlier in part.passes:
                coats[earlier.workstation][earlier.cycle] = part.opn_type
            if part.part_status in PAINTED:
                coats[part.curr_assignment][part.cycle] = part.opn_type
        return coats
