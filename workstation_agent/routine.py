"""What a long-lived agent does with each tick, bell and message, and after a failure.

The deployed process and the simulator both run this. They bring the clock, the inbox and the threads.
"""

import logging
from collections.abc import Callable
from enum import Enum

from workstation_agent.agent import Agent
from workstation_agent.protocol import membership
from workstation_agent.watchdog import Watchdog, tick_seconds

log = logging.getLogger("paintline.agent")
LONGEST_PAUSE_SECONDS = 2.0


class Signal(Enum):
    BELL = "bell"
    AGAIN = "again"  # we wrote something, and may have more to do
    CONNECTED = "connected"


class Routine:
    """`again` must put Signal.AGAIN in the inbox. Going through it lets ticks in between a long run of writes."""

    def __init__(self, agent: Agent, clock: Callable[[], float], again: Callable[[], None]) -> None:
        self.agent = agent
        self.in_doubt = True  # something may have been missed since we last took part
        self.next_tick = self._born = clock()
        self.tick_seconds = 1.0
        self._clock = clock
        self._again = again
        self._watchdog = Watchdog(agent)
        self._version = 0  # of the line, at the last tick
        self._pause = 0.0

    def tick(self, *, linked: bool) -> None:
        """Call at `next_tick`. `linked` says whether messages get through to the peers."""
        agent = self.agent
        line = agent.board.read()
        if line.version < self._version:
            log.warning(
                "%s: Redis has gone back to an older state. Check `paintline show` against the floor.", agent.name
            )
        self._version, self.tick_seconds = line.version, tick_seconds(line)
        if agent.name in line.setup.shop.workstations:
            agent.incarnate(age_seconds=self._clock() - self._born)
        if linked:
            self._take_part()
        elif agent.incarnation:
            # Cut off from its peers, an agent lets its lease run out so that they can go on without it.
            membership.check_fence(line, agent.name, agent.incarnation)
        # Counted from the end, or ticks that outlast their period would leave no time for messages.
        self.next_tick = self._clock() + self.tick_seconds

    def handle(self, event: bytes | Signal) -> None:
        if event is Signal.CONNECTED:
            self.in_doubt, self.next_tick = True, self._clock()
        elif self.in_doubt:
            return  # the pass that this belongs to will be abandoned anyway
        elif isinstance(event, bytes):
            self._after(self.agent.receive(event))
        else:
            if event is Signal.BELL:
                self.agent.board.read()
            self._after(self.agent.look())

    def back_off(self) -> None:
        """Call when the store has failed a tick or an event."""
        self.in_doubt = True
        self._pause = min(2 * self._pause + 0.1, LONGEST_PAUSE_SECONDS)
        self.next_tick = self._clock() + self._pause

    def _take_part(self) -> None:
        if self.in_doubt and not self.agent.join():
            self.agent.write(lambda line: membership.retry(line, timed_out=False))
        self._watchdog.tick(self._clock())
        # Only now: a replica or a full Redis answers reads, and refuses just the renewal of the lease.
        self.in_doubt, self._pause = False, 0.0
        self._after(self.agent.look())

    def _after(self, wrote: bool) -> None:
        if wrote:
            self._again()
