"""Tiny lines in the middle of a shift, and every plan that is still open to them."""

from collections import Counter
from contextlib import suppress
from random import Random
from typing import NamedTuple

from blackboard.errors import BadInput
from blackboard.stored.shop import Changeover, Shop, Workstation
from coordinator.floor.events.stops import StationDown
from coordinator.running.embedded import embedded_desk
from tests.support.cases import door

COLOURS = ("white", "grey", "gloss")


def mid_shift(seed, policy="lookahead", *, plain=False):
    """A desk whose last event is not yet negotiated. `plain` leaves out urgent parts, tools and changeover time."""
    random = Random(seed)
    names = "ABC"[: random.randint(2, 3)]
    has_tools, washes, rushes = (not plain and random.random() < chance for chance in (0.6, 0.4, 0.6))
    has_dues = random.random() < 0.6

    def some_tools():
        return tuple(random.sample("ST", random.choice((0, 1, 1, 2)))) if has_tools else ()

    shop = Shop(
        workstations={it: Workstation(tools={"gloss": some_tools()} if random.random() < 0.4 else {}) for it in names},
        tools={"S": 1, "T": random.randint(1, 2)},
        operations={"white": (), "grey": some_tools(), "gloss": some_tools()},
        changeover=int(washes),
        changeovers=(Changeover("grey", "white", 5),) * washes,
        gate_every=random.randint(1, 3),
        buffer=3,
    )

    def batch(prefix, count, ended):
        for n in range(count):
            on = random.sample(names, random.randint(1, len(names)))
            yield door(
                f"{prefix}{n}",
                " ".join(on),
                random.choice(COLOURS),
                urgent=rushes and random.random() < 0.35,
                pin=random.choice([None] * 5 + on[:1]),
                start=random.choice([None, on[-1]]),
                order=f"{prefix}-{n % 2}",
                due_cycle=random.choice((None, ended + random.randint(1, 5))) if has_dues else None,
            )

    desk = embedded_desk(shop, policy, seed=seed)
    desk.inject(list(batch("p", random.randint(2, 6), 0)))
    desk.advance(ended := random.randint(1, 3))
    for _ in range(random.randint(0, 2)):
        with suppress(BadInput):
            desk.record(StationDown(random.choice(names), random.randint(1, 4), ended + random.randint(1, 4)))
    if random.random() < 0.3:
        desk.gate()
    desk.settle()
    desk.inject(list(batch("q", random.randint(1, 3), ended)))
    return desk


class Figures(NamedTuple):
    wait: int
    lateness: int
    makespan: int
    finishes: tuple[int, ...]  # of each batch


def open_parts(line):
    return [part for part in line.parts.values() if part.part_status in ("waiting", "planned")]


def figures(line, parts, cycles, dues):
    """Of the parts that have a cycle."""
    timed = [(part, cycles[part.part_id]) for part in parts if part.part_id in cycles]
    late = [cycle - dues[part.order_name].cycle for part, cycle in timed if part.order_name in dues]
    batches = sorted({part.batch_number for part, _ in timed})
    finishes = tuple(max(cycle for part, cycle in timed if part.batch_number == it) for it in batches)
    return Figures(sum(cycle for part, cycle in timed if part.urgent), max([0, *late]), max(finishes), finishes)


def every_plan(line):
    """The cycles of the open parts, for each order of taking them and each choice of workstations.

    It reads the stored records alone, and shares no rule with the planner.
    """
    shop, floor = line.setup.shop, line.floor

    def is_open(name, cycle):
        return not any(stop.first <= cycle <= stop.last for stop in floor.stops.get(name, ()))

    def wash(state, operation):
        if state is None:
            return 0
        before, towards, done = state
        if towards == operation:
            return shop.changeover_cycles(before, operation) - done
        return max(shop.changeover_cycles(it, operation) for it in (before, towards))

    def extend(left, ends, in_use, cycles):
        if not left:
            yield cycles
        for part in left:
            for name in [part.pin] if part.pin else part.workstations:
                last, state = ends[name]
                tools, cycle = shop.tools_for(name, part.opn_type), max(last, floor.gate_due) + 1
                while not (
                    is_open(name, cycle)
                    and sum(is_open(name, it) for it in range(last + 1, cycle)) >= wash(state, part.opn_type)
                    and all(in_use[tool, cycle] < line.tools[tool] for tool in tools)
                ):
                    cycle += 1
                yield from extend(
                    [other for other in left if other is not part],
                    ends | {name: (cycle, (part.opn_type, None, 0))},
                    in_use + Counter((tool, cycle) for tool in tools),
                    cycles | {part.part_id: cycle},
                )

    ends = dict.fromkeys(shop.workstations, (floor.cycle, None))
    ends |= {name: (floor.cycle, (it.operation, it.towards, it.done)) for name, it in floor.set_ups.items()}
    loaded = sorted((part for part in line.parts.values() if part.part_status == "loaded"), key=lambda it: it.cycle)
    ends |= {part.curr_assignment: (part.cycle, (part.opn_type, None, 0)) for part in loaded}
    for name, (last, state) in ends.items():
        for change in floor.listed(name):
            if change.ready > last:
                last, state = change.ready - 1, (change.after, None, 0)
        ends[name] = max(last, floor.gate_due), state  # nobody changes over before a list says so
    return extend(open_parts(line), ends, Counter((tool, part.cycle) for part in loaded for tool in part.tools), {})
