"""An agent's duties by the clock: renew its lease, notice silent peers, and abandon a pass that has stalled."""

from blackboard.line import Line
from workstation_agent.agent import Agent
from workstation_agent.protocol import membership


def tick_seconds(line: Line) -> float:
    return min(1.0, line.setup.shop.lease_seconds / 10)


class Watchdog:
    """Call `tick` every `tick_seconds`, but only while the agent can reach its peers."""

    def __init__(self, agent: Agent) -> None:
        self._agent = agent
        self._last_tick = self._last_write = float("-inf")
        self._version = 0
        self._watched_since: dict[str, float] = {}

    def tick(self, now: float) -> None:
        agent = self._agent
        agent.join()
        leases = agent.board.store.renew(agent.name, agent.dropped)
        line = agent.board.line
        lease = line.setup.shop.lease_seconds
        if now - self._last_tick > lease / 2:
            # We were away ourselves, and the same outage may have kept the others from renewing.
            self._watched_since.clear()
        self._last_tick = now
        self._watched_since = {name: self._watched_since.get(name, now) for name in line.setup.shop.workstations}
        lapsed = [
            name
            for name, since in self._watched_since.items()
            if now - since >= lease and (name not in leases or leases[name].age_seconds >= lease)
        ]
        if line.version != self._version:
            self._version, self._last_write = line.version, now
        # Each retry waits longer, so a pass that is merely slow gets to finish.
        stalled = now - self._last_write >= lease / 5 * min(2**line.negotiation.retries, 8)
        # A thought sends no message that could be lost, so only its thinker's lease limits it.
        current = line.negotiation.current
        stalled &= line.negotiation.on_hold or current is None or current.task != "think"
        # Both verdicts rest on this version of the line; after any other write they wait for the next tick.
        seen = line.version
        if lapsed:
            agent.write(lambda line: membership.give_up_on(line, lapsed) if line.version == seen else None)
        if stalled:
            agent.write(lambda line: membership.retry(line, timed_out=True) if line.version == seen else None)
