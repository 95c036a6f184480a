"""Messages and bells on their way: delayed, reordered, lost, repeated or spoilt."""

from msgspec.structs import replace

from workstation_agent.protocol.messages import MAX_BYTES, WIRE_VERSION, encode
from workstation_agent.routine import Signal

HOP_SECONDS = 0.002
OVERSIZED = bytes(MAX_BYTES + 1)


class Network:
    def __init__(self, world):
        self._world, self._random, self._strikes = world, world.random, world.weather.strikes

    def send(self, message):
        world, who = self._world, message.receiver
        world.counts["message"] += 1
        if world.log:
            world.log(f"{message.type} {message.sender}>{who} [{' '.join(message.parts)}] in pass {message.stamp}")
        data = encode(message)
        copies = [] if self._strikes("message lost", who) else [data]
        if self._strikes("message repeated", who):
            copies.append(data)
        if self._strikes("junk", who):
            cut_short = data[: self._random.randrange(len(data))]
            copies.append(self._random.choice((cut_short, OVERSIZED, encode(replace(message, wire=WIRE_VERSION + 1)))))
        for copy in copies:
            if self._strikes("message late", who):
                world.in_flight(self._random.choice((0.02, 0.1, 3.0)) * self._random.random(), self._deliver, who, copy)
            else:
                world.clock.after(self.hop(), self._deliver, who, copy)

    def ring(self, change):
        for name in change.ring:
            if name in self._world.processes and not self._strikes("bell lost", name):
                self._world.clock.after(self.hop(), self._deliver, name, Signal.BELL)

    def hop(self):
        return self._random.expovariate(1 / HOP_SECONDS)

    def _deliver(self, name, event):
        """Every process of that name gets a copy, an outdated one too."""
        for process in tuple(self._world.processes.get(name, ())):
            if event is Signal.BELL or process.linked:
                process.post(event)
