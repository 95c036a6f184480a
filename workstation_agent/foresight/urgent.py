"""A trial run of the cycles with urgent parts: place them greedily, then try exchanges between cycles."""

from math import exp
from random import Random

from blackboard.line import Line
from blackboard.queues import Places
from blackboard.records import URGENT, Part
from workstation_agent.foresight.backlog import Basin, basins
from workstation_agent.foresight.exchanges import Draft, Option

MOST_PARTS = 200  # more urgent parts than this are a batch, and are balanced like one
MOST_EXCHANGES = 12_000
BOTTLENECK_PRICE = 1000  # of a slot where the batch will end last
MOVE_PRICE = 5  # of taking a part from where it was


def worth_a_trial(line: Line) -> bool:
    return line.until_reopened("few urgent", lambda: len(_urgent_parts(line)) <= MOST_PARTS)


def urgent_places(line: Line) -> Places:
    """The least wait that we can find. Among equals, the one that spares the bottleneck and moves few parts."""
    parts, names, tools = _urgent_parts(line), line.working, sorted(line.tools)
    origin = min(map(line.first_free, names))
    forecast = basins(line)
    basin = {name: at for at, it in enumerate(forecast) for name in it.workstations}
    station = {name: at for at, name in enumerate(names)}
    tool = {name: len(names) + at for at, name in enumerate(tools)}

    def options(part: Part) -> list[Option]:
        home = part.former[0] if part.former else part.start
        return [
            Option((station[name], *map(tool.__getitem__, needs)), basin[name], MOVE_PRICE * (name != home))
            for name, needs in line.kinds.of(part).options.items()
        ]

    copies = [1] * len(names) + [line.tools[name] for name in tools]
    draft = Draft([options(part) for part in parts], copies, _slot_prices(forecast, len(parts)))
    for name in names:
        for cycle in range(origin, line.first_free(name)):
            needs = line.loaded[name][cycle].tools if cycle in line.loaded[name] else ()
            draft.block((station[name], *map(tool.__getitem__, needs)), cycle - origin)
    # The former plan first, so that it stands unless something beats it.
    for at in sorted(range(len(parts)), key=lambda at: _turn(parts[at])):
        draft.place_earliest(at)
    best = draft.improve(Random(line.setup.seed), min(MOST_EXCHANGES, 20 * len(parts) * (len(parts) - 1)))
    return {part.part_id: (names[it.uses[0]], origin + cycle) for part, (it, cycle) in zip(parts, best, strict=True)}


def _slot_prices(forecast: list[Basin], parts: int) -> list[list[int]]:
    """For each basin, what its first, second, ... urgent part costs. It rises steeply towards the makespan."""
    end = max(basin.level for basin in forecast) + 1
    return [
        [round(BOTTLENECK_PRICE * exp(min(level + n / len(names) - end, 20))) for n in range(1, parts + 1)]
        for names, level in forecast
    ]


def _turn(part: Part) -> tuple[bool, int]:
    return part.former is None, part.former[1] if part.former else 0


def _urgent_parts(line: Line) -> list[Part]:
    parts = [part for holder in (None, *line.working) for part in line.piles(holder).get(URGENT, ())]
    parts += (part for booked in line.booked.values() for part in booked.values() if part.urgent)
    return sorted(parts, key=lambda part: part.file_order)
