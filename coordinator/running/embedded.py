"""Planning with no servers: the same agents, in this process."""

import time
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime

from msgspec.structs import replace

from blackboard.stored.records import NEVER, Part, Policy, Start, Stop
from blackboard.stored.shop import Shop
from blackboard.stores.memory import MemoryStore
from coordinator.floor.events.stops import StationDown
from coordinator.floor.recording.desk import Desk
from coordinator.plans.plan import Plan
from workstation_agent.embedded import EmbeddedLine
from workstation_agent.trace import Tracer


def embedded_desk(
    shop: Shop,
    policy: Policy = "lookahead",
    start: Start = "claims",
    seed: int = 0,
    trace: Tracer | None = None,
    clock: Callable[[], float] = time.time,
) -> Desk:
    """A fresh line whose agents run whenever the desk waits for them."""
    line = EmbeddedLine(trace, MemoryStore(clock))
    desk = Desk(line.board, line.settle)
    desk.init(shop, policy, start, seed=seed)
    return desk


def plan_parts(
    shop: Shop,
    parts: Sequence[Part],
    policy: Policy = "lookahead",
    start: Start = "claims",
    seed: int = 0,
    trace: Tracer | None = None,
    stops: Iterable[tuple[str, Stop]] = (),
    now: datetime | None = None,
) -> Plan:
    desk = stopped_desk(shop, policy, start, seed, trace, stops, now)
    warnings = desk.inject(parts).warnings
    return replace(desk.plan(settled=True), warnings=list(warnings))


def stopped_desk(
    shop: Shop,
    policy: Policy = "lookahead",
    start: Start = "claims",
    seed: int = 0,
    trace: Tracer | None = None,
    stops: Iterable[tuple[str, Stop]] = (),
    now: datetime | None = None,
) -> Desk:
    """A fresh line with these stops announced, and a clock that stands still."""
    desk = embedded_desk(shop, policy, start, seed, trace, (now or datetime.now(UTC)).timestamp)
    # The longest last, as a stop gives its end to another that begins with it.
    for name, stop in sorted(stops, key=lambda named: named[1].last or NEVER):
        desk.record(StationDown(name, begins=stop.first, until=stop.last))
    return desk
