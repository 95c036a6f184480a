"""The rule for `undo`: what the entry changed is as it was before, and nothing else changes."""

from tests.simulator.rules import require


class Undoing:
    def __init__(self, ledger):
        self._ledger = ledger
        self._were = {}  # entry -> what it changed, as that was before

    def recorded(self, entry, before):
        """`before` has the ledger's facts as they were before the write."""
        after = self._ledger.facts()
        were = {key: before.get(key) for key in before.keys() | after.keys() if before.get(key) != after.get(key)}
        self._were[entry] = were | self._were.get(entry, {})

    def undone(self, entry, before):
        were, after = self._were.pop(entry), self._ledger.facts()
        expected = before | were
        for key in sorted(expected.keys() | after.keys()):
            right, found = expected.get(key), after.get(key)
            if key[0] == "stops":
                # A workstation that leaves the shop takes its stops with it.
                right, found = self._not_over(right if key[1] in self._ledger.names else ()), self._not_over(found)
            elif key[0] == "due" and key in were and any(kind == "part" and not was for (kind, _), was in were.items()):
                right = self._due_without_its_batch(key[1], right, found)
            require(found == right, "undo takes back its entry and no more", f"{key} is {found}, not {right}")

    def _not_over(self, stops):
        return [stop for stop in stops or () if stop.last is None or stop.last > self._ledger.floor.cycle]

    def _due_without_its_batch(self, order, was, found):
        """A later batch's due cycle, which did not count while the undone one gave an earlier, may count again."""
        given = {part.due_cycle for part in self._ledger.parts.values() if part.order == order} - {None}
        return found if found in given and (was is None or found < was) else was
