"""The agenda after an everyday event: the workstations mend the plan that stands, one exposed coat at a time.

Each coat gets a series of attempts, the gentlest first: a claim, then a path on which one other coat changes hands, and
then two. If none succeeds, the finish gives way by one cycle, then two, then four, and the series begins again.
It gives way no further than the event explains. The last attempt only asks for any place at all. Afterwards, queues
that have lost a coat close up.
"""

from collections.abc import Iterator

from msgspec.structs import replace

from blackboard.coats import Coat
from blackboard.line import Line
from blackboard.scheduling.merit import Ends, Merit, merit, urgent_cycles
from blackboard.scheduling.promises import MOST_DOORS
from blackboard.scheduling.rack import begun_without_a_place
from blackboard.scheduling.timetable import kept_as_booked
from blackboard.scheduling.waiting import least_wait
from blackboard.scheduling.work import work_of
from blackboard.scheduling.yardsticks import by_hand
from blackboard.stored.negotiation import Deadlines, Pass
from blackboard.stored.records import NEVER, Queues
from workstation_agent.protocol.agenda import with_roots
from workstation_agent.protocol.deadlines import room_for_better
from workstation_agent.protocol.goals.mending import CloseUp, FitCoat

STAGES = ("mend", "close up", "tighten")
MOST_MOVES = 2  # on a path; with more, a workstation could be on it twice
MOST_ROOTS = 3  # that get their turn at a search; those with the most spare cycles
MOST_BROKEN_PATHS = 4  # only a crash, or a tool that was taken meanwhile, breaks one


def next_pass(line: Line, promises: Deadlines, last: Pass | None) -> Pass | None:
    """None once negotiation has done what it can."""
    if last is None or last.stage == "mend":
        if line.exposed:
            return _place_a_coat(line, "mend", promises, last)
        last = None
    if last is None or last.stage == "close up":
        if closing := _close_up(line, last):
            return closing
    elif line.exposed:
        return _place_a_coat(line, "tighten", last.deadlines or Deadlines(), last)
    return _tighten(line, promises)


def has_succeeded(line: Line, promises: Deadlines) -> bool:
    """Whether the mended plan is whole and valid, keeps its promises, and counting knows of no better one.

    It looks again only at the rack, and at changeovers that differ by pair. Other rules are left to `OwnQueue`.
    """
    if line.exposed or any(begun_without_a_place(line)):
        return False
    # A coat that has left a queue may have been the quick way between the colours on either side of it.
    if line.setup.shop.changeovers and len(kept_as_booked(line)) < len(line.coats):
        return False
    ends = Ends(line, line.queues())
    is_late = any(
        end > max(line.dues[order].cycle, promises.orders.get(order, 0)) for order, end in ends.orders.items()
    )
    if is_late or max(ends.batches.values(), default=0) > promises.finish:
        return False
    return not (_rush_could_be_sooner(line) or room_for_better(line) or _operators_would_do_better(line))


def _place_a_coat(line: Line, stage: str, deadlines: Deadlines, last: Pass | None) -> Pass | None:
    coat = _most_pressing(line)
    if line.ready_from(coat) >= NEVER:
        return None
    last = last if last and last.coat == coat.id else None
    broken = last.fruitless + bool(last.gained) if last else 0
    if broken > MOST_BROKEN_PATHS:
        return None
    # A path that was begun and not finished has moved the free cycles, so all attempts are worth another try.
    failed = last if last and not (last.interrupted or last.gained) else None
    limits = _giving_way(line, coat, deadlines) if stage == "mend" else iter([(deadlines, 0)])
    for step, (limit, cycle) in enumerate(limits):
        if failed is None or step >= failed.step:
            draft = Pass(
                stage=stage, task="claim", deadlines=limit, coat=coat.id, cycle=cycle, step=step, fruitless=broken
            )
            if attempt := _next_attempt(line, draft, failed if failed and failed.step == step else None):
                return attempt
    return None


def _most_pressing(line: Line) -> Coat:
    """A door's coats come in their order, and one door after another."""

    def turn(coat: Coat) -> tuple[bool, int, tuple[int, int], int]:
        return not coat.part.urgent, line.lots[coat.id].due, coat.part.file_order, coat.number

    return min((coat for coats in line.exposed.values() for coat in coats.values()), key=turn)


def _giving_way(line: Line, coat: Coat, promises: Deadlines) -> Iterator[tuple[Deadlines, int]]:
    """Ever looser deadlines for all, each with the coat's own last cycle where that is not its window's."""
    limit = promises.finish - max(promises.batches.values())
    delays = sorted({0, limit, *(2**power for power in range(limit.bit_length()))})
    for cycle in _rush_cycles(line, coat) if coat.part.urgent else [0]:
        for delay in delays:
            # An ordinary door does not make an earlier batch give way.
            batches = {
                batch: finish + delay * (coat.part.urgent or batch >= coat.part.batch_number)
                for batch, finish in promises.batches.items()
            }
            yield replace(promises, batches=batches), cycle
    if not coat.part.urgent:  # a rush door comes before any promise, and only foresight may break one
        yield Deadlines(orders=promises.orders), NEVER


def _rush_cycles(line: Line, coat: Coat) -> list[int]:
    """The soonest that a rush coat can end behind the other rush coats, and then the end of that opening.

    It leaves the room only at an opening, so a later cycle before the same one costs nobody anything.
    """
    ends = []
    for name, length in line.lots[coat.id].lengths.items():
        free, ready = line.availability(name), line.ready_from(coat)
        rush = [other for _, other in sorted(line.booked[name].items()) if other.part.urgent]
        first = free.start(coat.operation, length, ready)
        for other in rush:
            if first + length + line.changeover(coat.operation, other.operation) <= other.cycles[0]:
                break
            first = free.start(coat.operation, length, ready, (other.operation, other.cycles[-1]))
        ends.append(min(NEVER - 1, first + length - 1))
    soonest = min(ends)
    may_wait = bool(line.dues) or not coat.is_last
    return sorted({soonest, line.drying.opening_from(soonest) if may_wait else soonest})


def _next_attempt(line: Line, draft: Pass, failed: Pass | None) -> Pass | None:
    """The first pass worth opening under one set of deadlines, or the one after that which has `failed`."""
    goal = FitCoat(line, draft)
    if failed is None and (claimant := goal.lowest_bidder()):
        return replace(draft, roots=(claimant,))
    if draft.cycle >= NEVER:
        return None
    spare = {name: goal.queue(name).spare_cycles() for name in line.working}
    roots = sorted((name for name in spare if spare[name] > 0), key=lambda name: -spare[name])[:MOST_ROOTS]
    turns = [(moves, root) for moves in range(1, MOST_MOVES + 1) for root in roots]
    if failed and (tried := (failed.moves, failed.roots[0])) in turns:
        turns = turns[turns.index(tried) + 1 :]
    searches = (replace(draft, task="search", moves=moves, roots=(root,)) for moves, root in turns)
    return next((search for search in searches if goal.for_pass(search).concerns(search.roots[0])), None)


def _close_up(line: Line, last: Pass | None) -> Pass | None:
    """One workstation at a time and in the shop's order, as two might want the same tool, or the same door, sooner."""
    draft = Pass(stage="close up", task="book")
    goal, names = CloseUp(line, draft), line.working
    if last:
        names = names[names.index(last.roots[0]) + (not last.interrupted) :]
    for name in names:
        has_lost = line.former_plan.get(name, {}).keys() - (coat.id for coat in line.booked[name].values())
        if has_lost and goal.concerns(name):
            return replace(draft, roots=(name,))
    return None


def _tighten(line: Line, promises: Deadlines) -> Pass | None:
    """Where counting shows that the plan could end sooner, the coats in the way are exposed and placed again."""
    if (better := room_for_better(line)) is None:
        return None
    orders = {order: min(cycle, better.orders.get(order, NEVER)) for order, cycle in promises.orders.items()}
    deadlines = replace(better, orders=better.orders | orders)
    in_the_way = sum(
        (coat.cycle or 0) > lot.deadline(deadlines) for lot, coats in line.negotiable() for coat in coats.values()
    )
    if in_the_way > MOST_DOORS:
        return None
    return with_roots(line, Pass(stage="tighten", task="unbook", deadlines=deadlines))


def _operators_would_do_better(line: Line) -> bool:
    """A margin is there to be spent, so it does not count here."""

    def without_margin(plan: Queues) -> Merit:
        return merit(line, plan)._replace(margin_lacking=0, orders_lacking_margin=0)

    return min(map(without_margin, by_hand(line))) < without_margin(line.queues())


def _rush_could_be_sooner(line: Line) -> bool:
    """Only where counting is a fair guide: for simple coats, with no changeover time and no order to spare."""
    if line.dues or line.setup.shop.changeovers_take_time or not line.is_simple:
        return False
    waits = urgent_cycles(line, line.queues())
    return bool(waits) and sum(waits) > least_wait(work_of(line))
