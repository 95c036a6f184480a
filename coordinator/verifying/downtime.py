"""The cycles that stops and changeovers take. On purpose this repeats the planner's rules, with none of its code."""

from functools import cache

from blackboard.stored.records import Floor, Hoses, Stop
from blackboard.stored.shop import Shop


def stop_at(floor: Floor, name: str, cycle: int) -> Stop | None:
    stops = floor.stops.get(name, ())
    return next((stop for stop in stops if stop.first <= cycle and (stop.last is None or stop.last >= cycle)), None)


def last_cycle_of(floor: Floor, name: str) -> int | None:
    """The last before it stops with no known end. None if it never does."""
    return min((stop.first - 1 for stop in floor.stops.get(name, ()) if stop.last is None), default=None)


def running_between(floor: Floor, name: str, after: int, before: int) -> int:
    """How many cycles it is not stopped, with both ends left out. Stops may overlap."""
    running, reached = 0, after
    for stop in sorted(floor.stops.get(name, ()), key=lambda stop: stop.first):
        running += max(0, min(stop.first, before) - reached - 1)
        reached = max(reached, before if stop.last is None else stop.last)
    return running + max(0, before - reached - 1)


class Changeovers:
    def __init__(self, shop: Shop) -> None:
        self._default = shop.changeover
        # The sort is stable: exact names win, and then the first in the file.
        self._table = sorted(shop.changeovers, key=lambda rule: ["*" in rule.before, "*" in rule.after].count(True))
        self._between = cache(self._look_up)

    def still_needed(self, set_up: Hoses | None, operation: str) -> int:
        """Half a change counts only towards the paint that it was for. For any other, both old paints must go."""
        if set_up is None:
            return 0
        whole = self._between(set_up.operation, operation)
        if set_up.towards is None:
            return whole
        if set_up.towards == operation:
            return max(0, whole - set_up.done)
        return max(whole, self._between(set_up.towards, operation))

    def _look_up(self, before: str, after: str) -> int:
        if before == after:
            return 0
        fitting = (rule.cycles for rule in self._table if answers(rule.before, before) and answers(rule.after, after))
        return next(fitting, self._default)


def answers(pattern: str, name: str) -> bool:
    if "*" not in pattern:
        return pattern == name
    head, *middle, tail = pattern.split("*")
    rest = name[len(head) :]
    for piece in middle:
        if piece not in rest:
            return False
        rest = rest[rest.index(piece) + len(piece) :]
    return name.startswith(head) and rest.endswith(tail)
