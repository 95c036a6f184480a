"""The public Python function. Its signature is a promise to users: extend it, never break it."""

from collections.abc import Callable, Iterable
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from msgspec.structs import replace

from blackboard.errors import BadInput, unknown
from blackboard.stored.records import Policy, Start
from coordinator.plans.plan import Plan
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_doubts import doubt_shop
from coordinator.reading.shop_file import read_shop
from coordinator.running.embedded import plan_parts
from coordinator.times.circumstances import idle_now, read_now, read_stops


def plan(
    shop: str | PathLike[str],
    parts: str | PathLike[str],
    *,
    policy: Policy = "lookahead",
    start: Start = "claims",
    seed: int = 0,
    trace: Callable[[dict[str, Any]], None] | None = None,
    down: Iterable[str] = (),
    now: datetime | str | None = None,
) -> Plan:
    """Let the agents plan a part list in this process. `trace` is called with each line of the trace.

    `down` holds stops such as "W3=10-14". `now` is when the plan starts; without a zone, it is the shop's time.
    Raises BadInput, with the cause, for a file or an argument that cannot be used.
    """
    for what, value, known in (("policy", policy, get_args(Policy)), ("start", start, get_args(Start))):
        if value not in known:
            raise BadInput(unknown(what, str(value), known))
    the_shop = read_shop(Path(shop))
    stops = read_stops([down] if isinstance(down, str) else map(str, down), the_shop)
    moment = read_now(now.isoformat(timespec="seconds") if isinstance(now, datetime) else now, the_shop)
    part_list = read_part_list(Path(parts), the_shop)
    planned = plan_parts(the_shop, part_list.parts, policy, start, seed, trace, stops, moment)
    warnings = doubt_shop(the_shop) + part_list.warnings + idle_now(moment, the_shop)
    return replace(planned, warnings=warnings + planned.warnings)
