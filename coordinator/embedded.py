"""Planning with no servers: the same agents, in this process."""

from collections.abc import Sequence

from msgspec.structs import replace

from blackboard.records import Part, Policy, Start
from blackboard.shop import Shop
from coordinator.floor.desk import Desk
from coordinator.plans import Plan
from workstation_agent.embedded import EmbeddedLine
from workstation_agent.trace import Tracer


def embedded_desk(
    shop: Shop, policy: Policy = "lookahead", start: Start = "claims", seed: int = 0, trace: Tracer | None = None
) -> Desk:
    """A fresh line whose agents run whenever the desk waits for them."""
    line = EmbeddedLine(trace)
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
) -> Plan:
    desk = embedded_desk(shop, policy, start, seed, trace)
    warnings = desk.inject(parts).warnings
    return replace(desk.plan(settled=True), warnings=list(warnings))
