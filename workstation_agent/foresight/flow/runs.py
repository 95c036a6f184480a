"""Searches for the palettes that meet the tightest deadlines, and then for those with the fewest changes.

Where changeovers take no time, counting says which deadlines can be met. Where they do, only a search can: it starts
from what the present palettes achieve, and asks the annealing for less and less, down to the bound.

Say that the palettes end in cycle 70 and the bound is 61. It asks for 67, a third of the way, and then for 65. After a
failure it halves its stride. Once the stride is one cycle, that question gets all the steps that are left for this aim.
"""

from collections.abc import Mapping
from random import Random

from blackboard.scheduling.aims import ByCounting, Leeway, Subject, tightest
from blackboard.scheduling.changeover_bound import least_with_changeovers
from blackboard.scheduling.hall import Aim, first_from
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER, Queues
from workstation_agent.foresight.flow.annealing import FOR_FEW_CHANGES, FOR_TIME, Annealing
from workstation_agent.foresight.flow.palettes import Loads, Palettes, Run

# A core does about two million steps a second.
STEPS_FOR_TIME = 3_000_000
STEPS_FOR_FEW_CHANGES = 110_000
STEPS_FOR_NUDGES = 8_000
LEAST_EFFORT = 0.12  # for time; an event that reaches foresight at all was too much for the negotiation
LEVELS = 12
MOST_LEVELLED = 1_000  # lots; each level takes a whole flow, and so many deadlines even the loads out anyway
MOST_MENDED = 30  # lots that lack room; for more, adding runs one by one is slow


def search_runs(
    work: Work, start: Loads, rival: Queues, effort: float, rush: Mapping[int, Leeway]
) -> tuple[Loads, Deadlines]:
    """`effort` is 1 for a new batch. Below that, parts stay where the `start` has them if they can."""
    assert work.lots and 0 <= effort <= 1
    random, parts = Random(work.line.setup.seed), sum(work.lots.values())
    # A small search has soon seen everything.
    size = max(0.005, min(1.0, parts / 400, len(work.lots) * len(work.availability) / 300) ** 2)
    if work.line.setup.shop.changeovers_take_time:
        scale = min(7, max(1, len(work.lots) / 300))
        judge = _BySearch(work, start, random, int(STEPS_FOR_TIME * scale * size * max(effort, LEAST_EFFORT)))
        deadlines = tightest(work, judge, rival, rush)
        loads = judge.loads
    else:
        deadlines, loads = tightest(work, ByCounting(work), rival, rush), start
    # In a very large batch a change more or less is nothing against the long runs.
    worth = min(size**0.5, max(0.3, 2000 / parts))
    palettes = _with_fewest_changes(work, deadlines, loads, random, int(STEPS_FOR_FEW_CHANGES * worth * effort))
    if effort < 1 or len(work.lots) <= MOST_LEVELLED:
        _share_out(palettes, start if effort < 1 else None)
    return palettes.loads(), deadlines


class _BySearch:
    """Judges deadlines by finding palettes that meet them. `loads` meets all that it has agreed to."""

    def __init__(self, work: Work, loads: Loads, random: Random, steps: int) -> None:
        self._work, self._random, self._counting = work, random, ByCounting(work)
        self._steps, self._kept_for_the_finish = steps, steps // 3
        self._orders = len({lot.order for lot in work.lots})
        # A question gets one in so many of the steps that are left.
        batches = len({lot.batch for lot in work.lots})
        self._one_in = {"all orders": 2, "one order": 3 * self._orders, "one batch": batches, "finish": 1}
        self.loads = loads
        # Where a workstation stops for good, changeovers may leave it no time at all for some parts.
        self._hopeless = Annealing(Palettes(work, Deadlines(), loads), random, FOR_TIME).left

    @property
    def is_spent(self) -> bool:
        """Merely noting what the palettes already achieve costs steps too, and may overdraw the budget."""
        return self._steps < -STEPS_FOR_TIME or self._counting.is_spent

    def fits(self, deadlines: Deadlines) -> bool:
        steps = self._steps // (6 * self._orders)
        return self._steps > 0 and self._counting.fits(deadlines) and self._meets(deadlines, steps)

    def least(self, aim: Aim, low: int, subject: Subject) -> int:
        if subject == "finish":
            self._steps = max(self._steps, self._kept_for_the_finish)
        kept_for_later = self._steps - self._steps // self._one_in[subject]
        if self._steps > 0:
            low = least_with_changeovers(self._work, aim, self._counting.least(aim, low, subject))
        value, stride = first_from(low, lambda value: self._meets(aim(value), 0)), NEVER
        while low < value < NEVER and (steps := self._steps - kept_for_later) > 0:
            stride = max(1, min(stride, (value - low) // 3))
            if self._meets(aim(value - stride), steps if stride == 1 else steps // 20):
                value -= stride
            else:
                stride //= 2
        return value

    def _meets(self, deadlines: Deadlines, steps: int) -> bool:
        search = Annealing(Palettes(self._work, deadlines, self.loads), self._random, FOR_TIME)
        setting_up = 10 * len(self._work.lots)
        # What is easy comes first: a free search may trade an easy lack of room for a hard one.
        end_of_nudges = min(steps // 4 - setting_up, search.steps + STEPS_FOR_NUDGES)
        while search.left > self._hopeless and search.steps < end_of_nudges:
            search.nudge()
        if search.left > self._hopeless and steps:
            search.drop_needless_runs(steps)
        while search.left > self._hopeless and search.steps < steps - setting_up:
            search.move()
        self._steps -= setting_up + search.steps
        if search.left <= self._hopeless:
            self.loads = search.palettes.loads()
        return search.left <= self._hopeless


def _with_fewest_changes(work: Work, deadlines: Deadlines, loads: Loads, random: Random, steps: int) -> Palettes:
    search = Annealing(Palettes(work, deadlines, loads), random, FOR_FEW_CHANGES)
    if not work.line.setup.shop.changeovers_take_time:
        if len(search.palettes.flow.left) > MOST_MENDED:
            search = Annealing(
                Palettes(work, deadlines, search.palettes.loads_in_any_colour()), random, FOR_FEW_CHANGES
            )
        search.add_runs_until_all_fit()
    palettes, end = search.palettes, search.steps + steps
    fewest = max(0, len({lot.operation for lot in work.lots}) - len(work.availability))
    search.drop_needless_runs(3 * steps)
    best, least = palettes.snapshot(), (search.left, search.changes)
    while search.steps < end and least > (0, fewest):
        search.move()
        if (reached := (search.left, search.changes)) < least:
            best, least = palettes.snapshot(), reached
    palettes.restore(best)
    return palettes


def _share_out(palettes: Palettes, before: Loads | None) -> None:
    """Within the palettes, leave parts where they were. For a new batch, level the loads instead."""
    flow, best = palettes.flow, palettes.snapshot()
    for station, fitting in enumerate(palettes.fitting):
        at_no_cost = [operation for operation in fitting if palettes.set_up_for(station) in (None, operation)]
        if at_no_cost and not palettes.of[station].runs:  # idle time is lost, and a later event may need it
            palettes.set_runs(station, (Run(max(at_no_cost, key=lambda operation: len(fitting[operation])), 0),))
    longest = max(sum(held.values()) + palette.idle for held, palette in zip(flow.held, palettes.of, strict=True))
    for station, palette in enumerate(palettes.of):
        flow.seat(station, palette.capacity, {})
    if before:
        for station, name in enumerate(palettes.names):
            flow.seat(station, palettes.of[station].capacity, palettes.counted(before[name]))
    else:
        for level in sorted({longest * n // LEVELS for n in range(1, LEVELS)}):
            for station, palette in enumerate(palettes.of):
                flow.seat(station, [min(slots, level - palette.idle) for slots in palette.capacity])
            flow.fill()
    for station, palette in enumerate(palettes.of):
        flow.seat(station, palette.capacity)
    if flow.fill() > sum(best.left.values()):
        palettes.restore(best)
