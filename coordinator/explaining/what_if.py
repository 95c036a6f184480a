"""What more equipment would save, found by letting the agents plan a private copy of the line."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from itertools import count, islice
from math import ceil
from typing import Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import asdict, replace

from blackboard.coats import Coat, open_coats, without_plan
from blackboard.kinds import suitable
from blackboard.line import Line
from blackboard.scheduling.reopening import reopen
from blackboard.stored.change import Change
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import Part
from coordinator.plans.bounds import makespan_bound
from coordinator.plans.forecast import plan_of
from coordinator.plans.plan import Plan
from coordinator.plans.time_words import stop_text
from coordinator.plans.wording import counted, some_of
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import as_of
from coordinator.times.present import clock_of
from workstation_agent.embedded import EmbeddedLine

# Each trial costs as much as planning the batch.
MOST_TOOLS = 6
MOST_WORKSTATIONS = 3
LARGER_RACK = 1.25

Addition = Literal["tool", "workstation", "return", "rack", "gate"]


class Figures(Struct, frozen=True, kw_only=True):
    makespan: int
    lower_bound: int
    urgent_wait: int
    unplanned: int
    lateness: int
    late_orders: int


class WhatIf(Figures, frozen=True, kw_only=True):
    change: (
        Addition  # one more copy of a tool or a workstation, one's stops called off, a larger rack or a quicker gate
    )
    name: str  # for the rack, its places; for the gate, the cycles between its openings
    assumes: str = ""


class _Trial(NamedTuple):
    change: Addition
    name: str
    snapshot: Change
    assumes: str = ""


def figures_of(plan: Plan) -> Figures:
    """Orders that are painted to their end are beyond help, so their lateness is left out."""
    unfinished = [order for order in plan.orders if order.painted < order.parts]
    return Figures(
        makespan=plan.makespan,
        lower_bound=plan.lower_bound,
        urgent_wait=plan.urgent_wait,
        unplanned=len(plan.unplanned),
        lateness=max((order.late_cycles for order in unfinished), default=0),
        late_orders=sum(order.late_cycles > 0 for order in unfinished),
    )


def replanned(line: Line, output: Sequence[Part] = (), now: datetime | None = None) -> Figures:
    """The copy with nothing added. A line that grew event by event may hold a slightly different plan."""
    return figures_of(_plan(_copy_of(as_of(line, now)), output, now))


def what_ifs(
    line: Line, output: Sequence[Part] = (), progress: Callable[[str], None] | None = None, now: datetime | None = None
) -> list[WhatIf]:
    """`line` is only read. `output` holds the parts that have left it, which count in the figures as in a plan's."""
    line = as_of(line, now)
    copy, found = _copy_of(line), []
    for trial in _trials(line, copy, clock_of(line.setup.shop, line.floor, now)):
        if progress:
            progress(
                f"planning a what-if for {f'the {trial.change}' if trial.change in ('rack', 'gate') else trial.name}"
            )
        figures = asdict(figures_of(_plan(trial.snapshot, output, now)))
        found.append(WhatIf(change=trial.change, name=trial.name, assumes=trial.assumes, **figures))
    return found


def _trials(line: Line, copy: Change, clock: Clock) -> Iterator[_Trial]:
    yield from _more_tools(line, copy)
    yield from _returns(line, copy, clock)
    yield from _more_workstations(line, copy)
    yield from _larger_rack(line, copy)
    yield from _quicker_gate(line, copy)


def _copy_of(line: Line) -> Change:
    """Loaded parts stay, and all others are back in the input area."""
    parts = map(without_plan, line.parts.values())
    negotiation = Negotiation(number=1, reopened=1, replan=True)
    return Change(
        setup=line.setup,
        tools=line.tools,
        dues=line.dues,
        floor=line.floor,
        breaks=line.breaks,
        negotiation=negotiation,
        parts=tuple(parts),
    )


def _plan(snapshot: Change, output: Sequence[Part], now: datetime | None) -> Plan:
    private = EmbeddedLine()
    private.board.create(snapshot)
    # As after any event, which also finds out anew what a workstation can get to before it stops for good.
    private.board.update(lambda line: reopen(line, Change()))
    private.settle(without=private.board.line.floor.silent)
    return plan_of(private.board.line, output, now=now)


def _not_loaded(line: Line) -> Iterator[Coat]:
    return (coat for door in line.parts.values() for coat in open_coats(door))


def _larger_rack(line: Line, copy: Change) -> Iterator[_Trial]:
    if (places := line.setup.shop.rack) and len(line.parts) > places:
        shop = replace(line.setup.shop, rack=ceil(LARGER_RACK * places))
        yield _Trial("rack", str(shop.rack), replace(copy, setup=replace(line.setup, shop=shop)))


def _quicker_gate(line: Line, copy: Change) -> Iterator[_Trial]:
    """Twice as often. That matters only to doors that come out and go in again."""
    if (every := line.setup.shop.gate_every) > 1 and any(coat.number > 1 for coat in _not_loaded(line)):
        shop = replace(line.setup.shop, gate_every=ceil(every / 2))
        trial = replace(copy, setup=replace(line.setup, shop=shop))
        yield _Trial("gate", str(shop.gate_every), trial, "an opening takes no time")


def _more_tools(line: Line, copy: Change) -> Iterator[_Trial]:
    """The tools that could hold a part up, those with the most parts to a copy first."""
    shop = line.setup.shop
    wanted: Counter[str] = Counter()
    for coat in _not_loaded(line):
        wanted.update(
            {tool for name in suitable(shop, coat.part, coat) for tool in shop.tools_for(name, coat.operation)}
        )
    scarce = [tool for tool in sorted(wanted) if line.tools[tool] < min(wanted[tool] + 1, len(line.working))]
    for tool in sorted(scarce, key=lambda tool: line.tools[tool] / wanted[tool])[:MOST_TOOLS]:
        yield _Trial("tool", tool, replace(copy, tools=line.tools | {tool: line.tools[tool] + 1}))


def _returns(line: Line, copy: Change, clock: Clock) -> Iterator[_Trial]:
    """Those of the bottleneck first."""
    floor, shop = line.floor, line.setup.shop
    away = [name for name in shop.workstations if name in floor.stops or name in floor.silent]
    wanted = {name for coat in _not_loaded(line) for name in suitable(shop, coat.part, coat)} if away else ()
    away.sort(key=lambda name: name not in (*makespan_bound(line)[1].workstations, *floor.absent))
    for name in islice((name for name in away if name in wanted), MOST_WORKSTATIONS):
        stops = {other: own for other, own in floor.stops.items() if other != name}
        back = replace(floor, stops=stops, silent=tuple(other for other in floor.silent if other != name))
        ahead = [stop_text(clock, stop) for stop in floor.stops.get(name, ()) if stop.first > floor.cycle + 1]
        yield _Trial("return", name, replace(copy, floor=back), f"no stop {some_of(ahead, 3)}" if ahead else "")


def _more_workstations(line: Line, copy: Change) -> Iterator[_Trial]:
    """Twins of the bottleneck's workstations, those that could take most of its parts first."""
    crowded = makespan_bound(line)[1].workstations
    every_kind = [line.kinds.of_coat(coat) for coats in line.doors() for coat in coats]
    confined = (kind for kind in every_kind if not crowded or kind.options.keys() <= set(crowded))
    takes, kinds = Counter(name for kind in confined for name in kind.options), set(every_kind)
    # Workstations that can do the same for this batch have twins that would, too.
    unlike: dict[object, str] = {}
    for name, _ in takes.most_common():
        offers = ((kind, kind.options[name], kind.lengths[name]) for kind in kinds if name in kind.options)
        unlike.setdefault(frozenset(offers), name)
    for name in islice(unlike.values(), MOST_WORKSTATIONS if crowded else 1):
        yield _with_twin(line, copy, name)


def _with_twin(line: Line, copy: Change, model: str) -> _Trial:
    """A list of workstations or a rejection is taken to be about the kind of booth, and a pin about that one booth."""
    shop = line.setup.shop
    twin = next(name for n in count(2) if (name := f"{model} ({n})") not in shop.workstations)

    def extended(names: tuple[str, ...]) -> tuple[str, ...]:
        return (*names, twin) if model in names else names

    parts = (
        replace(door, workstations=extended(door.workstations), rejected_by=extended(door.rejected_by))
        for door in copy.parts
    )
    shop = replace(shop, workstations=shop.workstations | {twin: shop.workstations[model]})
    snapshot = replace(copy, setup=replace(line.setup, shop=shop), parts=tuple(parts))

    concerned = [
        coats[0].part for coats in line.doors() if any(model in line.kinds.of_coat(coat).options for coat in coats)
    ]
    assumes = []
    if listing := sum(bool(part.workstations) and not part.pin for part in concerned):
        assumes.append(f"it is added to the booths of {counted(listing, 'door')} that may go to {model}")
    if pinned := sum(bool(part.pin) for part in concerned):
        assumes.append(f"it gets none of the work pinned to {model} ({counted(pinned, 'door')})")
    if model in line.floor.stops:
        assumes.append(f"it does not share the stops of {model}")
    return _Trial("workstation", model, snapshot, "; ".join(assumes))
