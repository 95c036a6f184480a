"""The people in the painting room, who know nothing but the loading lists and the warnings."""

import re
from collections import defaultdict
from typing import NamedTuple

from coordinator.plans.wording import start_text, time_text

MIXED = "two paints"
GOES_BACK = r"(?:put|bring|take) (.+?) (?:out of the queue of \w+ and )?back (?:in the queue of|at|.*to) (W\d+).*"
WHEN = r"\(due (?P<takes_time>to end )?(?P<time>[^)]+)\)"
CHANGE = rf"from \S+ to (?P<after>\S+) {WHEN}"


class Step(NamedTuple):
    first: int
    last: int  # the cycle of its door, for a change that takes no time
    after: str
    takes_time: bool


class Operator:
    def __init__(self):
        self.room = {}  # door -> booth
        self.hoses = {}
        self.to_do = defaultdict(list)  # booth -> changes, in the order in which they were listed
        self.ended = 0
        self.shown = {}  # (booth, last cycle, paint) -> a change that takes time, as the first list had it

    def works_the_gate(self, opening):
        self.cycles_end(opening.cycle)
        for row in opening.unload:
            self.room.pop(row.part, None)
        for row in opening.load:
            assert row.part not in self.room, f"{row.part} is to go in, but was never taken out"
            self.room[row.part] = row.workstation
        begins = {row.part: row.first_cycle for row in opening.load}
        for change in opening.changes:
            to_do = self.to_do[change.workstation]
            if not change.cycles and change.part in begins:
                to_do.append(Step(begins[change.part], begins[change.part], change.after, False))
            elif change.cycles and not any(step.takes_time and step.last == change.cycles[-1] for step in to_do):
                to_do.append(step := Step(change.cycles[0], change.cycles[-1], change.after, True))
                self.shown[change.workstation, step.last, step.after] = step

    def paints(self, row):
        name = row.workstation
        self._changes(name, row.first_cycle)
        assert self.room.get(row.part) == name, f"{row.part} is not at {name}"
        assert self.hoses.setdefault(name, row.operation) == row.operation, f"{row.part} gets {self.hoses[name]}"

    def cycles_end(self, ended):
        self.ended = ended
        for name in self.to_do:
            self._changes(name, ended)

    def reads(self, warning, clock, *, of_an_undo):
        """The gate is airtight, so a door that loses its place stays in the room. Only a slip is mended at once."""
        if told := re.fullmatch(GOES_BACK, warning):
            self.room |= dict.fromkeys(_doors(told[1]), told[2])
        elif told := re.fullmatch(r"take (.+) out of the queue of \w+", warning):
            self._carries_out(told[1] if of_an_undo else "")
        elif told := re.fullmatch(r"if (.+) (?:is|are) in the queue of \w+ after all, take (?:it|them) out", warning):
            self._carries_out(told[1])
        elif told := re.fullmatch(rf"(?P<name>\w+): (?P<verb>stop changing|do not change) {CHANGE};.*", warning):
            step, to_do = self._step(told, clock), self.to_do[told["name"]]
            to_do[:] = [known for known in to_do if known[1:] != step[1:]]
            if step.takes_time and step.first <= self.ended:
                self.hoses[told["name"]] = MIXED
        elif told := re.fullmatch(rf"(?P<name>\w+): change {CHANGE} after all", warning):
            self.to_do[told["name"]].append(self._step(told, clock))
        elif told := re.fullmatch(r"(\w+) must have (.+) in its hoses", warning):
            self.hoses[told[1]] = told[2]
            if told[2] == "no paint":
                del self.hoses[told[1]]

    def _step(self, told, clock):
        ahead = range(clock.cycles_ended + 1, clock.cycles_ended + 50)
        if told["takes_time"]:
            [last] = (cycle for cycle in ahead if time_text(clock.end_of(cycle)) == told["time"])
            return self.shown[told["name"], last, told["after"]]
        [ready] = (cycle for cycle in ahead if start_text(clock.start_of(cycle), cycle) == told["time"])
        return Step(ready, ready, told["after"], False)

    def _carries_out(self, doors):
        for door in _doors(doors):
            self.room.pop(door, None)

    def _changes(self, name, cycle):
        due = (step for step in self.to_do[name] if step.last <= cycle)
        for step in sorted(due, key=lambda step: (step.first, step.last)):
            self.hoses[name] = step.after
            self.to_do[name].remove(step)


def _doors(text):
    return re.split(r", | and ", text)
