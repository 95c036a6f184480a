"""Searches for the palettes that meet the tightest deadlines, and then for those with the fewest changes."""

from collections import Counter
from random import Random

from blackboard.scheduling.aims import tightest
from blackboard.scheduling.changeover_bound import least_with_changeovers
from blackboard.scheduling.hall import Aim, Hall, first_from
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER, Queues
from workstation_agent.foresight.annealing import FOR_FEW_CHANGES, FOR_TIME, Annealing
from workstation_agent.foresight.palettes import Loads, Palettes

# Steps of a flow, of which a core does about two million a second.
STEPS_FOR_TIME = 3_000_000
STEPS_FOR_FEW_CHANGES = 110_000
STEPS_FOR_NUDGES = 8_000
LEVELS = 12
MOST_MENDED = 30  # lots that lack room; for more, adding runs one by one is slow
CALM = 0.1  # below this effort, as for a rush part, an earlier finish is not worth a new plan for everybody


def search_runs(work: Work, loads: Loads, rival: Queues, effort: float) -> tuple[Loads, Deadlines]:
    """`effort` is 1 for a new batch, and less for a small event."""
    random, start = Random(work.line.setup.seed), loads
    # A small search has soon seen everything.
    size = max(0.005, min(1.0, sum(work.lots.values()) / 400, len(work.lots) * len(work.availability) / 300) ** 2)
    if work.line.setup.shop.changeovers_take_time:
        scale = min(7, max(1, len(work.lots) / 300))
        judge = _Search(work, loads, random, int(STEPS_FOR_TIME * scale * size * max(effort, 0.12)), calm=effort < CALM)
        deadlines, loads = tightest(work, judge, rival), judge.loads
    else:
        deadlines = tightest(work, Hall.of(work), rival)
    # In a very large batch a change more or less is nothing against the long runs.
    worth = min(size**0.5, max(0.3, 2000 / sum(work.lots.values())))
    palettes = _with_fewest_changes(work, deadlines, loads, random, int(STEPS_FOR_FEW_CHANGES * worth * effort))
    _share_out(palettes, start if effort < 1 else None)
    return palettes.loads(), deadlines


class _Search:
    """Judges deadlines by finding palettes that meet them. `loads` meets all that it has agreed to."""

    def __init__(self, work: Work, loads: Loads, random: Random, steps: int, *, calm: bool) -> None:
        self._work, self._random, self._steps, self._calm = work, random, steps, calm
        self._reserve, self._hall = steps // 3, Hall.of(work)
        self._orders = len({lot.order for lot in work.lots})
        self._batches = len({lot.batch for lot in work.lots})
        self.loads = loads
        # Where a workstation stops for good, changeovers may leave it no time at all for some parts.
        self._hopeless = Annealing(Palettes(work, Deadlines(), loads), random, FOR_TIME).left

    @property
    def is_spent(self) -> bool:
        """Merely noting what the palettes already achieve costs steps too, and may overdraw the budget."""
        return self._steps < -STEPS_FOR_TIME or self._hall.is_spent

    def fits(self, deadlines: Deadlines) -> bool:
        return (
            self._steps > 0 and self._hall.fits(deadlines) and self._meets(deadlines, self._steps // (6 * self._orders))
        )

    def least(self, aim: Aim, low: int) -> int:
        # The last aim gets all the steps that are left, and never less than a third. The others get a part.
        if aim(low).finish < NEVER:
            self._steps, rivals = max(self._steps, self._reserve), 1
        else:
            rivals = self._batches if aim(low).batches else 3 * self._orders if aim(low).orders else 2
        spare = self._steps - self._steps // rivals
        if self._steps > 0:
            low = least_with_changeovers(self._work, aim, self._hall.least(aim, low))
        value, stride = first_from(low, lambda value: self._meets(aim(value), 0)), NEVER
        while low < value < NEVER and self._steps > spare:
            stride = max(1, min(stride, (value - low) // 3))
            steps = self._steps - spare
            if self._meets(aim(value - stride), steps if stride == 1 else steps // 20):
                value -= stride
            else:
                stride //= 2
        return value

    def _meets(self, deadlines: Deadlines, steps: int) -> bool:
        search = Annealing(Palettes(self._work, deadlines, self.loads), self._random, FOR_TIME)
        search.flow.steps += 10 * len(self._work.lots)
        # What is easy comes first: a free search may trade an easy lack of room for a hard one.
        nudging = steps // 4 if self._calm else min(steps // 4, search.flow.steps + STEPS_FOR_NUDGES)
        while search.left > self._hopeless and search.flow.steps < nudging:
            search.nudge()
        if not self._calm or (deadlines.finish == NEVER and not deadlines.batches):
            if search.left > self._hopeless and steps:
                search.drop_needless_runs(steps)
            while search.left > self._hopeless and search.flow.steps < steps:
                search.step()
        self._steps -= search.flow.steps
        if search.left <= self._hopeless:
            self.loads = search.palettes.loads()
        return search.left <= self._hopeless


def _with_fewest_changes(work: Work, deadlines: Deadlines, loads: Loads, random: Random, steps: int) -> Palettes:
    palettes = Palettes(work, deadlines, loads)
    search = Annealing(palettes, random, FOR_FEW_CHANGES)
    if not work.line.setup.shop.changeovers_take_time:
        if len(palettes.flow.left) > MOST_MENDED:
            palettes = Palettes(work, deadlines, palettes.loads_in_any_colour())
            search = Annealing(palettes, random, FOR_FEW_CHANGES)
        search.add_runs_until_all_fit()
    fewest = len({lot.operation for lot in work.lots}) - len(work.availability)
    end = palettes.flow.steps + steps
    search.drop_needless_runs(3 * steps)
    best, least = palettes.snapshot(), (search.left, search.changes)
    while palettes.flow.steps < end and least > (0, max(0, fewest)):
        search.step()
        if (search.left, search.changes) < least:
            best, least = palettes.snapshot(), (search.left, search.changes)
    palettes.restore(best)
    return palettes


def _share_out(palettes: Palettes, before: Loads | None) -> None:
    """Within the palettes, leave parts where they were. For a new batch, level the loads instead."""
    flow, best = palettes.flow, palettes.snapshot()
    for station, fitting in enumerate(palettes.fitting):
        at_no_cost = [it for it in fitting if palettes.set_up_for(station) in (None, it)]
        if at_no_cost and not palettes.layouts[station].runs:  # idle time is lost, and a later event may need it
            palettes.set_runs(station, ((max(at_no_cost, key=lambda it: len(fitting[it])), 0),))
    number = {lot: at for at, lot in enumerate(palettes.lots)}
    longest = max(sum(held.values()) + layout.idle for held, layout in zip(flow.held, palettes.layouts, strict=True))
    for station, layout in enumerate(palettes.layouts):
        flow.seat(station, layout.capacity, {})
    for station, name in enumerate(palettes.names) if before else ():
        wanted: Counter[int] = Counter()
        for lot, parts in (before or {}).get(name, ()):
            wanted[number[lot]] += parts
        flow.seat(station, palettes.layouts[station].capacity, wanted)
    for level in [] if before else sorted({longest * n // LEVELS for n in range(1, LEVELS)}):
        for station, layout in enumerate(palettes.layouts):
            flow.seat(station, [min(it, level - layout.idle) for it in layout.capacity], flow.held[station])
        flow.fill()
    for station, layout in enumerate(palettes.layouts):
        flow.seat(station, layout.capacity, flow.held[station])
    if flow.fill() > sum(best.left.values()):
        palettes.restore(best)
