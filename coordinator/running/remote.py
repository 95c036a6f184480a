"""The desk of a deployed line. It needs only Redis: the agents hear of events from the blackboard."""

import time
from collections.abc import Callable

from blackboard.board import Blackboard
from blackboard.errors import TimedOut, Unreachable
from blackboard.line import Line
from blackboard.stored.change import WATCHERS
from blackboard.stores import Store
from blackboard.stores.redis import RedisStore
from blackboard.stores.redis_whole import overwrite
from coordinator.floor.recording.desk import Desk
from coordinator.plans.wording import counted, listed
from workstation_agent.servers import Servers

LOOK_SECONDS = 0.5


def remote_desk(servers: Servers, timeout_seconds: float = 60.0, progress: Callable[[str], None] | None = None) -> Desk:
    """`progress` is told, twice a second, what a wait is waiting for."""
    store = RedisStore(servers.redis_url, servers.line, servers.ca_file)
    board = Blackboard(store)

    def settle() -> None:
        if board.read().negotiation.settled:
            return
        deadline = time.monotonic() + timeout_seconds
        while True:
            try:
                watch(deadline)
                return
            except Unreachable as error:
                # The agents outlast a restart of Redis, so a wait for them does too.
                if time.monotonic() >= deadline:
                    raise
                if progress:
                    progress(str(error))
                time.sleep(LOOK_SECONDS)

    def watch(deadline: float) -> None:
        with store.bell(WATCHERS) as bell:
            while not board.read().negotiation.settled:
                if time.monotonic() >= deadline:
                    raise TimedOut(
                        f"the plan did not settle in {timeout_seconds:g} s: {waiting_for(board.line, store)}"
                    )
                if not bell.wait(max(0.0, min(LOOK_SECONDS, deadline - time.monotonic()))) and progress:
                    progress(waiting_for(board.line, store))

    return Desk(
        board, settle, lambda snapshot: overwrite(store, snapshot, discard=True), fails_over=store.connection.fails_over
    )


def live_agents(line: Line, store: Store) -> list[str]:
    """The workstations whose agents hold a lease."""
    leases, shop = store.leases(), line.setup.shop
    return [name for name in shop.workstations if name in leases and leases[name].age_seconds < shop.lease_seconds]


def waiting_for(line: Line, store: Store) -> str:
    live = live_agents(line, store)
    if not live:
        return "no agent is running, or none can reach RabbitMQ; start them with `paintline up SHOP`"
    if absent := [name for name in line.working if name not in live]:
        return f"no agent answers for {listed(absent)}"
    exposed = sum(map(len, line.exposed.values()))
    return f"the agents are negotiating, pass {line.negotiation.stamp[1]}, {counted(exposed, 'door')} without a place"
