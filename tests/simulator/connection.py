"""One client's way to the store, with all that can go wrong on it."""

from blackboard.errors import Unreachable
from tests.simulator.weather import Crash

READ_SHARE = 0.1
FAULTS = (
    "crash before a store call",
    "crash after a store call",
    "store call failed",
    "store reply lost",
    "write landed late",
    "frozen before a store call",
    "held up before a store call",
)
READ_FAULTS = tuple(fault for fault in FAULTS if fault != "write landed late")


class Connection:
    """A `Store`. `client` is a simulated process or operator."""

    def __init__(self, world, client):
        self._world, self._client, self._store = world, client, world.store

    def exchange(self, head, change):
        missed = self._call(self._store.exchange if change is None else self._write, head, change, writes=bool(change))
        return None if missed and self._world.weather.strikes("log trimmed", self._client) else missed

    def renew(self, workstation, dropped):
        return self._call(self._store.renew, workstation, dropped)

    def __getattr__(self, query):
        return lambda *args: self._call(getattr(self._store, query), *args)

    def _write(self, head, change):
        self._world.writer = self._client
        missed = self._store.exchange(head, change)
        if not missed or missed[0] is not change:
            self._world.note("write refused as stale", self._client)
        return missed

    def _call(self, action, *args, writes=False):
        world, client = self._world, self._client
        fault = (
            world.weather.pick(client, 1.0, FAULTS) if writes else world.weather.pick(client, READ_SHARE, READ_FAULTS)
        )
        match fault:
            case None:
                return action(*args)
            case "held up before a store call":
                world.hold_up()
            case "frozen before a store call":
                world.freeze_in_call(client)
            case "write landed late":
                world.in_flight(world.random.choice((0.005, 0.3, 2.0)), action, *args)
                raise Unreachable("The call timed out.")
            case "store call failed":
                raise Unreachable("The connection was refused.")
            case "crash before a store call":
                raise Crash
        if not client.alive:
            raise Crash
        result = action(*args)
        if fault == "store reply lost":
            raise Unreachable("The reply was lost.")
        if fault == "crash after a store call":
            raise Crash
        return result
