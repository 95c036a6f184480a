"""An agent process. It drives the production Agent and Watchdog as workstation_agent/process.py does."""

from collections import deque

from blackboard.board import Blackboard
from blackboard.errors import BadInput, Unreachable
from tests.simulator.connection import Connection
from tests.simulator.weather import Crash
from workstation_agent.agent import Agent
from workstation_agent.process import LONGEST_PAUSE_SECONDS, Signal
from workstation_agent.protocol import membership
from workstation_agent.watchdog import Watchdog, tick_seconds


class Process:
    def __init__(self, world, name, number):
        self.name, self._number, self._world = name, number, world
        self.agent = Agent(name, Blackboard(Connection(world, self)), self._send)
        self.alive = self.linked = self.in_doubt = True
        self.frozen = False
        self._watchdog = Watchdog(self.agent)
        self._inbox = deque()
        self._working = self._just_wrote = False
        self._born, self._pause = world.clock.now, 0.0
        self._tick_after(world.network.hop())

    def __str__(self):
        return f"{self.name}#{self._number}"

    def post(self, event):
        self._inbox.append(event)
        self._work()

    def wrote(self):
        self._just_wrote = True

    def wake(self):
        self.frozen = False
        self._work()

    def reconnect(self):
        if not self.linked:
            self.linked = True
            self.post(Signal.CONNECTED)

    def end(self, how):
        if self.alive:
            self.alive = False
            self._world.note(how, self)
            self._world.ended(self)

    def _work(self):
        if self._working:
            return
        self._working = True
        while self.alive and not self.frozen and (self._inbox or self._world.clock.now >= self._next_tick):
            self._just_wrote = False
            try:
                self._turn()
            except Unreachable:
                self.in_doubt = True
                self._pause = min(2 * self._pause + 0.1, LONGEST_PAUSE_SECONDS)
                self._tick_after(self._pause)
            except Crash:
                self.end("crashed")
            except membership.Fenced:
                self.end("fenced off")
            except (membership.Retired, BadInput):
                self.end("retired")
        self._world.counts["junk dropped"] += self.agent.dropped
        self.agent.dropped = 0
        self._working = False

    def _turn(self):
        if self._world.clock.now >= self._next_tick:
            self._tick()
            self._tick_after(tick_seconds(self.agent.board.line))
            return
        event = self._inbox.popleft()
        if event is Signal.CONNECTED:
            self.in_doubt, self._next_tick = True, 0.0
        elif self.in_doubt:
            return
        elif isinstance(event, bytes):
            self._after(self.agent.receive(event))
        else:
            if event is Signal.BELL:
                self.agent.board.read()
            self._after(self.agent.look())

    def _tick(self):
        agent = self.agent
        line = agent.board.read()
        if not agent.incarnation and self.name in line.setup.shop.workstations:
            agent.incarnation = self._incarnation(line)
        if not self.linked:
            if agent.incarnation:
                membership.check_fence(line, agent.name, agent.incarnation)
            return
        if self.in_doubt and not agent.join():
            agent.write(lambda line: membership.retry(line, timed_out=False))
        self._watchdog.tick(self._world.clock.now)
        self.in_doubt, self._pause = False, 0.0
        self._after(agent.look())

    def _incarnation(self, line):
        now, holder = int(self.agent.board.store.now() * 1e6), line.agents.get(self.name, 0)
        return holder + 1 if holder > now else now - int((self._world.clock.now - self._born) * 1e6)

    def _tick_after(self, seconds):
        self._next_tick = self._world.clock.now + seconds
        self._world.clock.after(seconds, self._work)

    def _after(self, wrote):
        if wrote:
            self._world.clock.after(self._world.network.hop() / 4, self.post, Signal.AGAIN)

    def _send(self, message):
        world = self._world
        if world.weather.strikes("crash before a message", self):
            if self._just_wrote:
                world.note("crash between a write and its messages", self)
            raise Crash
        if self.linked:
            world.checker.heard(message)
            world.network.send(message)
