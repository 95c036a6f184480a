"""An agent process. It gives the production Routine an inbox and a clock, and can crash or freeze."""

from collections import deque

from blackboard.board import Blackboard
from blackboard.errors import BadInput, Unreachable
from tests.simulator.connection import Connection
from tests.simulator.weather import Crash
from workstation_agent.agent import Agent
from workstation_agent.protocol import membership
from workstation_agent.routine import Routine, Signal


class Process:
    def __init__(self, world, name, number):
        self.name, self._number, self._world = name, number, world
        self.agent = Agent(name, Blackboard(Connection(world, self)), self._send)
        self.alive = self.linked = True
        self.frozen = False
        self.routine = Routine(self.agent, lambda: world.clock.now, self._again)
        self._inbox = deque()
        self._working = self._just_wrote = False
        self.routine.next_tick += world.network.hop()
        self._set_alarm()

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
        while self.alive and not self.frozen and (self._inbox or self._world.clock.now >= self.routine.next_tick):
            self._just_wrote = False
            try:
                self._turn()
            except Unreachable:
                self.routine.back_off()
                self._set_alarm()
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
        if self._world.clock.now >= self.routine.next_tick:
            self.routine.tick(linked=self.linked)
            self._set_alarm()
        else:
            self.routine.handle(self._inbox.popleft())

    def _set_alarm(self):
        self._world.clock.at(self.routine.next_tick, self._work)

    def _again(self):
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
