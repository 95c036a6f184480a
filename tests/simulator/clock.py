"""Simulated time: the only scheduler, so a seed fixes the order of everything."""

from heapq import heappop, heappush
from itertools import count


class Clock:
    def __init__(self):
        self.now = 0.0
        self.depth = 0  # runs in progress; an actor that is held up lets the others run from inside its own call
        self._due = []
        self._order = count()

    def after(self, seconds, action, *args):
        self.at(self.now + seconds, action, *args)

    def at(self, time, action, *args):
        heappush(self._due, (time, next(self._order), action, args))

    def run(self, seconds, until=lambda: False):
        """Let `seconds` pass, or stop early and return True as soon as `until` holds."""
        end, due = self.now + seconds, self._due
        self.depth += 1
        try:
            while not until():
                if not due or due[0][0] > end:
                    self.now = max(self.now, end)
                    return False
                self.now, _, action, args = heappop(due)
                action(*args)
            return True
        finally:
            self.depth -= 1
