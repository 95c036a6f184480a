"""Tiny lines whose doors have coats, fresh or in mid-shift, and every plan that is still open to them."""

from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime
from itertools import count
from random import Random
from typing import NamedTuple

from blackboard.errors import BadInput
from blackboard.stored.records import Hold
from blackboard.stored.shop import Calendar, Changeover, Shop, Workstation
from coordinator.experiments.shift_time import ShiftTime
from coordinator.floor.events.stops import StationDown
from coordinator.running.embedded import embedded_desk
from tests.support import cases

MONDAY = datetime(2027, 3, 1, 6, tzinfo=UTC)
SHORT_DAYS = Calendar(timezone="UTC", hours=(((360, 410), (425, 465)),) * 7)  # 5 cycles, a break, 4 more, the night
FINISHES = {"matt": ("primer", "white"), "gloss": ("primer", "white", "clear"), "twice": ("white", "white")}


def tiny_shop(random):
    def booth():
        return Workstation(
            area_per_cycle=random.choice((None, None, 0.3)), cycles=random.choice(({}, {}, {"white": 2}, {"*": 3}))
        )

    washes = random.random() < 0.4
    return Shop(
        workstations={name: booth() for name in "ABC"[: random.choice((1, 2, 2, 3))]},
        tools={"S": 1},
        operations={"primer": (), "white": ("S",) * (random.random() < 0.3), "clear": ()},
        finishes=FINISHES,
        drying={paint: random.choice((0, 10, 25, 40)) for paint in ("primer", "white", "clear")},
        rack=random.choice((None, None, 1, 2)),
        changeover=int(washes),
        changeovers=(Changeover("clear", "primer", 4),) * (washes and random.random() < 0.5),
        gate_every=random.randint(1, 3),
        cycle_seconds=600,
        calendar=random.choice((None, SHORT_DAYS)),
    )


def tiny_doors(random, shop, prefix, coats, ended=0):
    """With at most so many coats between them."""
    names = list(shop.workstations)
    for n in count():
        finish = random.choice([*FINISHES, "white", "clear"])
        if (coats := coats - len(shop.coats_of(finish))) < 0:
            if n:
                return
            finish = "white"
        yield cases.door(
            f"{prefix}{n}",
            " ".join(random.sample(names, random.randint(1, len(names)))),
            finish,
            (random.choice((300.0, 596.0)), 716.0),
            urgent=random.random() < 0.3,
            order=f"{prefix}-{n}",
            due_cycle=random.choice((None, ended + random.randint(2, 12))),
            hold=Hold(ended + random.randint(1, 6)) if random.random() < 0.1 else None,
        )


def tiny_line(seed, policy="lookahead"):
    """A desk on a line that keeps time. With an odd seed, some cycles have ended and a second batch has come."""
    random = Random(seed)
    shop = tiny_shop(random)
    time = ShiftTime(shop, MONDAY)
    desk, ended = embedded_desk(shop, policy, seed=seed, clock=time), random.randint(1, 6) * (seed % 2)
    desk.inject(list(tiny_doors(random, shop, "p", 6 if ended else 5)))
    for cycle in range(ended):
        if desk.board.line.floor.gate_due == cycle:
            desk.gate()
        time.reach(cycle + 1)
        desk.advance()
    for _ in range(random.randint(0, 2)):
        with suppress(BadInput):
            name = random.choice(list(shop.workstations))
            desk.record(StationDown(name, random.randint(1, 4), ended + random.randint(1, 6)))
    if ended:
        desk.inject(list(tiny_doors(random, shop, "q", 3, ended)))
    desk.settle()
    return desk


class Figures(NamedTuple):
    wait: int
    lateness: int
    makespan: int


class _Door(NamedTuple):
    part: object
    operations: tuple  # still to be loaded
    ready: int  # the first cycle of the next
    first: int | None  # on the rack
    last: int  # of its latest coat
    wet: int


def every_plan(line):
    """The figures of the doors with coats to load, for each order of beginning those and each choice of workstations.

    It reads the stored records alone, and shares no rule with the planner or the bounds.
    """
    shop, floor, pauses = line.setup.shop, line.floor, {pause.after: pause.seconds for pause in line.breaks}

    def wet_until(operation, cycle):
        seconds = 60 * shop.drying.get(operation, 0) - pauses.get(cycle, 0)
        while seconds > 0:
            cycle += 1
            seconds -= shop.cycle_seconds + pauses.get(cycle, 0)
        return cycle

    def after_the_gate(cycle):
        return next(opening for opening in count(floor.gate_due, shop.gate_every) if opening >= cycle) + 1

    def is_open(name, cycle):
        return not any(stop.first <= cycle <= stop.last for stop in floor.stops.get(name, ()))

    def wash(hoses, operation):
        before, towards, done = hoses
        if towards == operation:
            return shop.changeover_cycles(before, operation) - done
        return max(shop.changeover_cycles(paint, operation) for paint in (before, towards))

    def has_a_place(doors, cycle):
        staying = [door for door in doors if door.first is not None and (door.operations or door.wet >= cycle)]
        return shop.rack is None or len(staying) < shop.rack

    def extend(doors, ends, in_use, not_before):
        if not any(door.operations for door in doors):
            yield [door for door in doors if door.part.part_id in open_doors]
        for at, door in enumerate(doors):
            if not door.operations or (door.first is None and not has_a_place(doors, 10**6)):
                continue
            operation = door.operations[0]
            for name in door.part.workstations:
                (free, hoses), tools = ends[name], shop.operations[operation]
                length = shop.workstations[name].cycles_for(*door.part.part_dim, operation)
                first = max(free + 1, door.ready, not_before)
                while not (
                    all(is_open(name, cycle) for cycle in range(first, first + length))
                    and sum(is_open(name, cycle) for cycle in range(free + 1, first)) >= wash(hoses, operation)
                    and not any(in_use[tool, cycle] for tool in tools for cycle in range(first, first + length))
                    and (door.first is not None or has_a_place(doors, first))
                ):
                    first += 1
                last = first + length - 1
                wet = wet_until(operation, last)
                painted = _Door(door.part, door.operations[1:], after_the_gate(wet), door.first or first, last, wet)
                yield from extend(
                    [*doors[:at], painted, *doors[at + 1 :]],
                    ends | {name: (last, (operation, None, 0))},
                    in_use + Counter((tool, cycle) for tool in tools for cycle in range(first, last + 1)),
                    first,
                )

    def as_it_stands(part):
        is_outside = part.part_status in ("waiting", "planned")
        operations = (part.opn_type,) * is_outside + tuple(coat.operation for coat in part.later)
        wet = wet_until(part.opn_type, part.cycle) if part.part_status == "loaded" else part.wet_until
        ready = after_the_gate(max(wet, part.hold.until if part.hold else 0))
        return _Door(part, operations, ready, None if is_outside and not part.earlier else 1, 0, wet)

    ends = dict.fromkeys(shop.workstations, (floor.cycle, (None, None, 0)))
    ends |= {name: (floor.cycle, (hoses.operation, hoses.towards, hoses.done)) for name, hoses in floor.set_ups.items()}
    loaded = [part for part in line.parts.values() if part.part_status == "loaded"]
    fixed = [(part.cycle, part.curr_assignment, part.opn_type) for part in loaded]
    fixed += [(change.ready - 1, name, change.after) for name in shop.workstations for change in floor.listed(name)]
    ends |= {name: (max(last, floor.cycle), (paint, None, 0)) for last, name, paint in sorted(fixed)}
    ends = {name: (max(last, floor.gate_due), hoses) for name, (last, hoses) in ends.items()}
    in_use = Counter((tool, part.cycle - n) for part in loaded for tool in part.tools for n in range(part.length))
    doors = list(map(as_it_stands, line.parts.values()))
    open_doors = {door.part.part_id for door in doors if door.operations}
    for plan in extend(doors, ends, in_use, 0):
        late = [door.wet - line.dues[door.part.order].cycle for door in plan if door.part.order in line.dues]
        wait = sum(door.last for door in plan if door.part.urgent)
        yield Figures(wait, max([0, *late]), max((door.last for door in plan), default=0))
