"""The flow planner from start to end: rush doors, tools, each workstation's runs, and then cycles.

Rush doors get their slots first, and the other doors are planned around them. That may cost an order its due time, or
the tools that it needs. Then a second draft plans the rush doors along with the rest, each as a batch of its own.

Say that the gate opens after cycle 5, and a workstation has 2 doors that are due in cycle 2 when a rush door comes. The
first draft gives it cycle 1, and the order is late. In the second it may have any cycle up to 5, since it leaves at the
same opening. The order is settled first, and the rush door then gets the soonest cycle that is left, which is 3.
"""

from collections import Counter
from collections.abc import Iterator, Mapping

from blackboard.kinds import Lot
from blackboard.line import Line
from blackboard.scheduling.aims import Leeway
from blackboard.scheduling.merit import Ends
from blackboard.scheduling.timetable import Timetable
from blackboard.scheduling.work import Work
from blackboard.scheduling.yardsticks import carried_over
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER, Queues
from workstation_agent.foresight.flow.dispatch import TEMPERS, Turns, dispatch
from workstation_agent.foresight.flow.parts import Parts, lots_by_id
from workstation_agent.foresight.flow.runs import search_runs
from workstation_agent.foresight.flow.rush import rush_plan

MOST_RUSH_BATCHES = 200
EFFORT_OF_A_SECOND_DRAFT = 0.25  # it starts from the first


def drafts(whole: Work, rival: Queues) -> Iterator[Queues]:
    """One where all goes well, and more where tools or rush doors are in the way. `rival` is the plan to beat."""
    line = whole.line
    assert line.is_simple
    rush = rush_plan(whole, lambda urgent: next(_from_the_present(urgent, {})))
    rest = Work(line, rush) if rush else whole
    around_the_rush = list(_from_the_present(rest, rival)) if rest.lots else [rush]
    yield from around_the_rush
    draft = around_the_rush[-1]
    # The rush plan was kept out of the way by counting, which is blind to tools that differ by workstation.
    if rush and (Ends(line, draft).lateness > 0 or any(lot.kind.tools_vary for lot in rest.lots)):
        yield from _with_rush_as_batches(whole, rush, draft)


def _from_the_present(work: Work, rival: Queues) -> Iterator[Queues]:
    # Who holds a part just now depends on the order of delivery, and the advice must not.
    parts = Parts(work, lots_by_id(work), carried_over(work.line))
    return _planned(work, parts, rival, parts.effort, {})


def _with_rush_as_batches(whole: Work, rush: Queues, draft: Queues) -> Iterator[Queues]:
    """Each rush door may change its workstation. Where an order is late, it may also wait until its opening."""
    line, lots = whole.line, lots_by_id(whole)
    turns = sorted((cycle, part_id) for queue in rush.values() for part_id, cycle in queue.items())
    if len(turns) > MOST_RUSH_BATCHES or len(turns) < sum(lot.urgent for lot in lots.values()):
        return
    may_wait, leeways = Ends(line, draft).lateness > 0, {}
    for batch, (cycle, part_id) in enumerate(turns, -len(turns)):  # no real batch has a number below 0
        lot = lots[part_id]
        lots[part_id] = Lot(lot.kind, lot.operation, lot.order, lot.due, batch, urgent=True)
        leeways[batch] = Leeway(cycle, line.drying.opening_from(cycle) if may_wait else cycle)
    work = whole.with_lots(Counter(lots.values()))
    start = {name: _with_rush_behind(line, name, queue, lots, leeways) for name, queue in draft.items()}
    yield from _planned(work, Parts(work, lots, start), draft, EFFORT_OF_A_SECOND_DRAFT, leeways)


def _with_rush_behind(
    line: Line, name: str, queue: dict[str, int], lots: Mapping[str, Lot], leeways: Mapping[int, Leeway]
) -> list[str]:
    """A queue in which late doors, or a run that is in their way, go ahead of the rush doors as far as those can wait.

    Where changeovers take time, the search would seldom find that by itself.
    """
    rush = [part_id for part_id in queue if lots[part_id].urgent]
    others = [part_id for part_id in queue if not lots[part_id].urgent]
    late = {part_id for part_id in others if queue[part_id] > lots[part_id].due}
    for count in range(min(len(others), line.setup.shop.gate_every) if rush and late else 0, 0, -1):
        ahead, behind = others[:count], others[count:]
        if ahead[-1] in late or (behind and lots[ahead[-1]].operation != lots[behind[0]].operation):
            table = Timetable(line)
            cycles = {part_id: table.append(name, part_id) or NEVER for part_id in (*ahead, *rush)}
            if all(cycles[part_id] <= leeways[lots[part_id].batch].latest for part_id in rush):
                return [*ahead, *rush, *behind]
    return list(queue)


def _planned(work: Work, parts: Parts, rival: Queues, effort: float, rush: Mapping[int, Leeway]) -> Iterator[Queues]:
    """More than one draft only while tools make the parts miss their deadlines."""
    line = work.line
    if any(lot.kind.tools_vary for lot in work.lots):
        work = parts.split_by_tools(rush)
    loads, deadlines = search_runs(work, parts.as_they_lie(work), rival, effort, rush)
    for temper in TEMPERS:
        turns = dispatch(work, loads, deadlines, temper)
        yield (queues := parts.fill(turns))
        if _is_in_time(turns, deadlines) or not any(lot.kind.needs_tools for lot in work.lots):
            return
        # The parts without tools may find room elsewhere, now that the others have their cycles.
        rest = Work(line, _with_tools_or_urgent(line, queues))
        if rest.lots and not line.setup.shop.changeovers_take_time:
            others = Parts(rest, lots_by_id(rest), carried_over(line))
            their_loads, their_deadlines = search_runs(rest, others.as_they_lie(rest), rival, effort / 4, {})
            yield others.fill(their_turns := dispatch(rest, their_loads, their_deadlines, temper))
            with_tools = {name: [turn for turn in turns[name] if turn.lot.options[name]] for name in turns}
            if _is_in_time(their_turns, deadlines) and _is_in_time(with_tools, deadlines):
                return


def _is_in_time(turns: Turns, deadlines: Deadlines) -> bool:
    return all(turn.cycles[-1] <= turn.lot.deadline(deadlines) for queue in turns.values() for turn in queue)


def _with_tools_or_urgent(line: Line, queues: Queues) -> Queues:
    def stays(name: str, part_id: str) -> bool:
        lot = line.lots.get(part_id)
        return lot is not None and (lot.urgent or bool(lot.options[name]))

    return {
        name: {part_id: cycle for part_id, cycle in queue.items() if stays(name, part_id)}
        for name, queue in queues.items()
    }
