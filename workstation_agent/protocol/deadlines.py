"""Which deadlines the scan aims at. They start too tight, and give way only as far as a failed search proves they must.

When a search gains nothing, the parts that it could not reach outnumber their slots (Hall's condition). Counting them
says how far the deadline has to move. So the first deadline that every part meets is the least that any plan can.
"""

from collections.abc import Iterable

from msgspec.structs import replace

from blackboard.kinds import Lot
from blackboard.line import Line
from blackboard.scheduling.aims import for_finish, for_lateness
from blackboard.scheduling.hall import Aim, on_workstations
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines, Pass
from blackboard.stored.records import NEVER
from workstation_agent.foresight import counting
from workstation_agent.protocol.agenda import with_roots
from workstation_agent.protocol.goals.load import FillLoad

MOST_FRUITLESS = 8  # only a peer that breaks the protocol causes so many; giving way then keeps the loop finite


def next_pass(line: Line, last: Pass | None) -> Pass | Deadlines:
    """The next pass of the scan, or the deadlines that it has met: first the least lateness, then the least finish."""
    work = line.until_reopened("work", lambda: Work(line))
    met = last.deadlines if last and last.deadlines else Deadlines()
    if last and last.stage == "finish":
        return _scan(work, "finish", for_finish(met), met.finish, last) or Deadlines()
    soonest = line.floor.cycle
    if not work.is_plain:
        # Foresight will do better, so it is enough that every part has a holder, and that no queue grows needlessly.
        if not line.exposed:
            return met
        ends = (work.availability[name].nth(sum(map(len, line.held(name).values()))) for name in line.working)
        soonest = min(max(ends), NEVER - 1)
    elif any(lot.order for lot in work.lots):
        aim = for_lateness(met)
        scanned = _scan(work, "lateness", aim, met.lateness if last else _opening(work, aim, 0), last)
        if isinstance(scanned, Pass):
            return scanned
        met = scanned or Deadlines()
    aim = for_finish(met)
    return _scan(work, "finish", aim, _opening(work, aim, soonest), None) or Deadlines()


def _scan(work: Work, stage: str, aim: Aim, value: int, last: Pass | None) -> Pass | Deadlines | None:
    """None if no value is high enough."""
    line = work.line
    while value < NEVER:
        draft = Pass(stage=stage, task="claim", deadlines=aim(value))
        goal = FillLoad(line, draft)
        if not (exposed := goal.without_slot()):
            return draft.deadlines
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
    return None


def _unreached(goal: FillLoad, reached: dict[str, int]) -> list[Lot]:
    """The lots that no search could have taken."""
    marks = goal.marks
    after = {name: min(goal.load(name).last_full, marks.at(reached.get(name, NEVER))) for name in goal.line.working}
    return [lot for lot, mark in marks.of.items() if all(mark <= after[name] for name in lot.options)]


def _opening(work: Work, aim: Aim, low: int) -> int:
    return _least(work, counting.crowded(work, aim), aim, low)


def _least(work: Work, lots: Iterable[Lot], aim: Aim, low: int) -> int:
    """Whichever lots are counted, the result is a true bound. So foresight may name them, and save a failed search."""
    return on_workstations(work, dict.fromkeys(lot for lot in lots if lot in work.lots)).least(aim, low)
