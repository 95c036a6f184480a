"""The agenda of the scan in bulk. Its deadlines start too tight, and give way only as far as a failed search proves.

When a search gains nothing, the parts that it could not reach outnumber their slots (Hall's condition). Counting them
says how far the deadline has to move. So the first deadline that every part meets is the least that any plan can.

Say that 7 parts fit only W1 and W2, and the scan aims at cycle 3. Six get a slot, and the search for the seventh
reaches nothing. Seven parts on two workstations need 4 cycles, so the finish gives way to 4, and no further.
"""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from blackboard.kinds import Lot
from blackboard.line import Line
from blackboard.scheduling.aims import for_finish, for_lateness
from blackboard.scheduling.hall import Aim, Hall, on_workstations
from blackboard.scheduling.merit import Ends
from blackboard.scheduling.work import Work, work_of
from blackboard.stored.negotiation import Deadlines, Pass
from blackboard.stored.records import NEVER
from workstation_agent.foresight import drafts
from workstation_agent.protocol.agenda import with_roots
from workstation_agent.protocol.goals.load import FillLoad

STAGES = ("start", "lateness", "finish")
MOST_FRUITLESS = 8  # only a peer that breaks the protocol causes so many; giving way then keeps the loop finite
MOST_AIMS_COUNTED = 30


def is_the_papers_problem(line: Line) -> bool:
    """One batch of one operation, with no urgent part, scarce tool or late order, and time for the margin."""
    work = work_of(line)
    in_the_hoses = {free.operation for free in work.availability.values()} - {None}
    operations = {lot.operation for lot in work.lots} | in_the_hoses
    if not work.is_plain or len(operations) > 1 or len({lot.batch for lot in work.lots}) > 1:
        return False
    return not line.dues or _hall(line).fits(Deadlines(lateness=-line.setup.shop.margin))


def next_pass(line: Line, last: Pass | None) -> Pass | None:
    """The operators' solution, the least lateness, the least finish, and then each workstation books what it holds."""
    if last is None or last.stage == "start":
        return with_roots(line, Pass(stage="start", task="start")) or _from_the_beginning(line)
    work, met = work_of(line), last.deadlines or Deadlines()
    if last.task == "book":
        return _book(line, met) if last.interrupted else None
    if last.stage == "finish":
        return _then_book(line, _scan(work, "finish", for_finish(met), met.finish, last))
    return _then_finish(line, _scan(work, "lateness", for_lateness(met), met.lateness, last))


def improving_pass(line: Line) -> Pass | None:
    """The scan's first pass, if the plan that is booked misses the least lateness or the least finish."""
    if not work_of(line).is_plain:
        return None
    ends = Ends(line, line.queues())
    is_later_than_need_be = ends.lateness > 0 and _hall(line).fits(Deadlines(lateness=ends.lateness - 1))
    if is_later_than_need_be or (line.exposed and _hall(line).fits(Deadlines())):
        return _from_the_beginning(line)
    *_, (reached, sooner) = (Deadlines(), None), *_aims(line, ends)
    return _then_finish(line, reached) if sooner and not line.exposed and _hall(line).fits(sooner) else None


def room_for_better(line: Line) -> Deadlines | None:
    """Deadlines that beat the booked plan by one cycle in some aim, and that counting shows to be within reach."""
    if not work_of(line).is_plain:
        return None

    def count() -> Deadlines | None:
        aims = [sooner for _, sooner in _aims(line, Ends(line, line.queues())) if sooner]
        worth_counting = aims if len(aims) <= MOST_AIMS_COUNTED else [aims[0], aims[-1]]
        return next(filter(_hall(line).fits, worth_counting), None)

    return line.until_changed("room for better", count)


def _aims(line: Line, ends: Ends) -> Iterator[tuple[Deadlines, Deadlines | None]]:
    """For each aim in turn: what the plan reaches in those before it, and the same with this one a cycle better.

    The second is None where a loaded door decides the matter. The margin counts only as far as the plan has it.
    """
    work, margin = work_of(line), line.setup.shop.margin
    floors, open_orders = work.floors, {lot.order for lot in work.lots}
    dues = {order: line.dues[order].cycle for order in ends.orders if order in open_orders}
    if ends.lateness > 0:
        limit = {order: max(due + ends.lateness - 1, floors.orders.get(order, 0)) for order, due in dues.items()}
        yield Deadlines(), Deadlines(orders=limit)
    reached = Deadlines(orders={order: max(ends.orders[order], due - margin) for order, due in dues.items()})
    for order, due in dues.items():
        if (end := ends.orders[order]) > max(due, floors.orders.get(order, 0)):
            yield reached, replace(reached, orders=reached.orders | {order: end - 1})
    batches = sorted({lot.batch for lot in work.lots} & ends.batches.keys())
    for batch in batches:
        end = ends.batches[batch]
        if batch == batches[-1]:
            sooner = replace(reached, finish=end - 1)
        else:
            sooner = replace(reached, batches=reached.batches | {batch: end - 1})
        yield reached, sooner if end > floors.batches.get(batch, 0) else None
        reached = replace(reached, batches=reached.batches | {batch: end})


def _hall(line: Line) -> Hall:
    work = work_of(line)
    return line.until_reopened("hall", lambda: Hall([on_workstations(work, work.lots)]))


def _from_the_beginning(line: Line) -> Pass | None:
    work, aim = work_of(line), for_lateness(Deadlines())
    if not any(lot.order for lot in work.lots):
        return _then_finish(line, Deadlines())
    return _then_finish(line, _scan(work, "lateness", aim, _opening(work, aim, -line.setup.shop.margin), None))


def _then_finish(line: Line, scanned: Pass | Deadlines) -> Pass | None:
    if isinstance(scanned, Pass):
        return scanned
    work, aim = work_of(line), for_finish(scanned)
    return _then_book(line, _scan(work, "finish", aim, _opening(work, aim, line.floor.cycle), None))


def _then_book(line: Line, scanned: Pass | Deadlines) -> Pass | None:
    return scanned if isinstance(scanned, Pass) else _book(line, scanned)


def _book(line: Line, met: Deadlines) -> Pass | None:
    return with_roots(line, Pass(stage="finish", task="book", deadlines=met))


def _scan(work: Work, stage: str, aim: Aim, value: int, last: Pass | None) -> Pass | Deadlines:
    """The next pass, or the deadlines that every part now meets. There are none at all if no value is high enough."""
    line = work.line
    while value < NEVER:
        draft = Pass(stage=stage, task="claim", deadlines=aim(value))
        goal = FillLoad(line, draft)
        if not (exposed := goal.without_slot()):
            return aim(value)
        searched = last is not None and last.task == "search" and not last.interrupted
        fruitless = last.fruitless + searched if last and exposed >= last.exposed else 0
        draft = replace(draft, exposed=exposed, fruitless=fruitless)
        # Claims come first: the paper's search starts from a matching that no lone workstation can extend.
        following = with_roots(line, draft) or with_roots(line, replace(draft, task="search"))
        higher = value
        if following is None or (last and searched and not last.gained):
            higher = _least(work, _unreached(goal, last.reached if last else {}), aim, value)
        if following and higher == value and fruitless < MOST_FRUITLESS:
            return following
        value, last = max(higher, value + 1), None
    return Deadlines()


def _unreached(goal: FillLoad, reached: dict[str, int]) -> list[Lot]:
    """The lots that no search could have taken."""
    marks = goal.marks
    after = {name: min(goal.load(name).last_full, marks.at(reached.get(name, NEVER))) for name in goal.line.working}
    return [lot for lot, mark in marks.of.items() if all(mark <= after[name] for name in lot.options)]


def _opening(work: Work, aim: Aim, low: int) -> int:
    return _least(work, drafts.crowded(work, aim, low), aim, low)


def _least(work: Work, lots: Iterable[Lot], aim: Aim, low: int) -> int:
    """Whichever lots are counted, the result is a true bound. So foresight may name them, and save a failed search."""
    return on_workstations(work, dict.fromkeys(lot for lot in lots if lot in work.lots)).least(aim, low)
