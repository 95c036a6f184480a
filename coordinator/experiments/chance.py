"""A shift's happenings, drawn from rates.

Each kind of arrival, each workstation and each tool has a random stream of its own. Changing one rate, or adding a
workstation, therefore leaves all the other happenings as they were.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain, islice
from random import Random

from msgspec import Struct
from msgspec.structs import replace

from blackboard.coats import with_finish
from blackboard.kinds import Kinds
from blackboard.stored.records import Floor, Part
from blackboard.stored.shop import Shop
from coordinator.experiments.shift import Happening, arrival
from coordinator.plans.wording import counted

REPAIR_CYCLES = (5, 15)  # of a workstation or a tool: the least and the most
BATCH_SHARE = 0.1  # a later batch's size, against the first
USUAL_CYCLES = 120  # for which events are drawn at most, unless more are asked for: eight hours of four minutes each


class Rates(Struct, frozen=True, kw_only=True):
    """Mean happenings in 100 cycles, except for `repaints`."""

    rush: float = 10.0  # single urgent parts
    arrivals: float = 2.0  # batches of ordinary parts
    breakdowns: float = 0.5  # of each workstation
    breakages: float = 0.5  # of each tool, one copy at a time
    repaints: float = 2.0  # in 100 doors


def paintable(shop: Shop, parts: Sequence[Part]) -> list[bool]:
    kinds = Kinds(shop, shop.tools, Floor(), {})
    return [bool(kinds.of(with_finish(shop, part)).options) for part in parts]


def inspection(rates: Rates, cycles: int, seed: int) -> Callable[[str], bool] | None:
    """Whether the door with this id fails once. So the same doors do, whenever a rule gets round to painting them."""
    if not cycles or not rates.repaints:
        return None
    return cache(lambda part_id: 100 * Random(f"{seed} inspection {part_id}").random() < rates.repaints)


def draw_happenings(shop: Shop, samples: Sequence[Part], rates: Rates, cycles: int, seed: int) -> list[Happening]:
    """What happens within `cycles`; repairs may end later.

    Parts that arrive are copies of `samples`. An order that arrives has as many cycles as its model's `due_cycle`.
    """
    happenings = [*_rush(samples, rates.rush, cycles, seed), *_batches(samples, rates.arrivals, cycles, seed)]
    for name in shop.workstations:
        for cycle, repair in _outages(Random(f"{seed} workstation {name}"), rates.breakdowns, cycles):
            happenings.append(_breakdown(cycle, name, repair))
    for tool, copies in shop.tools.items():
        for cycle, repair in _outages(Random(f"{seed} tool {tool}"), rates.breakages if copies else 0, cycles):
            happenings += _tool_set(cycle, tool, copies - 1), _tool_set(cycle + repair, tool, copies)
    return sorted(happenings, key=lambda happening: happening.cycle)


def _rush(samples: Sequence[Part], rate: float, cycles: int, seed: int) -> Iterator[Happening]:
    # The list's own urgent parts show best what rush work looks like, such as the tools that it needs.
    models = [part for part in samples if part.urgent] or samples
    random = Random(f"{seed} rush")
    for number, cycle in enumerate(_moments(random, rate if models else 0, cycles), 1):
        model = random.choice(models)
        text = f"a rush door like {model.part_id} arrives"
        yield arrival(cycle, [_copy(model, f"rush-{number}")], text, urgent=True)


def _batches(samples: Sequence[Part], rate: float, cycles: int, seed: int) -> Iterator[Happening]:
    models = [part for part in samples if not part.urgent] or samples
    size = max(1, round(BATCH_SHARE * len(models)))
    together: dict[str | int, list[int]] = {}  # the parts of an order, or a part that names none
    dues: dict[str, int] = {}
    for at, part in enumerate(models):
        together.setdefault(part.order or at, []).append(at)
        if part.due_cycle is not None:
            dues[part.order] = min(part.due_cycle, dues.get(part.order, part.due_cycle))
    groups, random = list(together.values()), Random(f"{seed} arrivals")
    for number, cycle in enumerate(_moments(random, rate if models else 0, cycles), 1):
        drawn = chain.from_iterable(random.sample(groups, min(size, len(groups))))
        # In the list's order, which keeps together what belongs together, such as one colour.
        picks = [models[pick] for pick in sorted(islice(drawn, size))]
        parts = [
            replace(
                _copy(model, f"later-{number}.{at}"),
                order=model.order and f"later-{number}.{model.order}",
                due_cycle=cycle + max(0, dues[model.order]) if model.order in dues else None,
            )
            for at, model in enumerate(picks, 1)
        ]
        yield arrival(cycle, parts, f"a batch of {counted(size, 'door')} arrives")


def _copy(part: Part, part_id: str) -> Part:
    return replace(part, part_id=part_id, urgent=False, start=None, order="", barcode="", due_cycle=None, due_at=None)


def _breakdown(cycle: int, name: str, repair: int) -> Happening:
    return Happening(cycle, f"station down {name} --cycles {repair}", lambda desk: desk.station_down(name, repair))


def _tool_set(cycle: int, tool: str, copies: int) -> Happening:
    return Happening(cycle, f"tool set {tool} {copies}", lambda desk: desk.set_tool(tool, copies))


def _outages(random: Random, rate: float, cycles: int) -> Iterator[tuple[int, int]]:
    """When each begins, and how long it lasts. What is already broken does not break."""
    repaired = 0
    for cycle in _moments(random, rate, cycles):
        if cycle >= repaired:
            repair = random.randint(*REPAIR_CYCLES)
            repaired = cycle + repair
            yield cycle, repair


def _moments(random: Random, rate: float, cycles: int) -> Iterator[int]:
    """A Poisson process, each moment put at the end of its cycle."""
    moment = 0.0
    while rate and (moment := moment + 100 * random.expovariate(rate)) < cycles:
        yield int(moment) + 1
