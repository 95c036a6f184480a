"""What no plan can beat. These come from counting alone, and owe nothing to the agents' plan.

All take as given the loaded parts, the gate's next opening, the known stops, and that no absent workstation returns.

The counts in this file take each coat for a part of one cycle that waits for nothing. That asks less of a plan than the
shop does, so they are true of any line, but weak for real finishes. Those have counts of their own, in `coat_bounds`.
"""

from collections import Counter
from collections.abc import Sequence

from blackboard.line import Line
from blackboard.scheduling.aims import for_finish, for_lateness
from blackboard.scheduling.changeover_bound import crowded_by_changeovers, least_with_changeovers
from blackboard.scheduling.hall import Crowd, Hall
from blackboard.scheduling.shares import least_overrun
from blackboard.scheduling.waiting import RushProgram, least_wait
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER
from coordinator.plans.coat_bounds import CoatBounds
from coordinator.plans.plan import Bottleneck, Cause


def work_of(line: Line) -> Work:
    """What a settled plan leaves out cannot be painted before its workstations stop for good, and does not count."""

    def work_out() -> Work:
        work = Work(line)
        left_out = Counter({lot: len(parts) for lot, parts in line.exposed.items() if line.negotiation.settled})
        return work.with_lots(Counter(work.lots) - left_out) if left_out else work

    return line.until_changed("work", work_out)


def makespan_bound(line: Line, lateness: int = NEVER, reached: int = 0) -> tuple[int, Bottleneck]:
    """The first cycle by which the parts that are not yet loaded could be painted, at most so late, and the evidence.

    It is exact for simple coats without scarce tools or changeover time.
    A plan's own finish, `reached`, only says when to try harder.
    """

    def work_out() -> tuple[int, Bottleneck]:
        found = [_makespan_bound(work_of(line), lateness, reached)] if _is_like_the_paper(line) else []
        found += [] if line.is_simple else [coat_bounds(line).finish(lateness)]
        return max(found, key=lambda bound: bound[0])

    return line.until_changed(("bound", lateness, reached), work_out)


def lateness_bound(line: Line) -> int:
    by_coats = 0 if line.is_simple else coat_bounds(line).lateness()[0]
    return max(by_coats, _lateness_bound(line) if _is_like_the_paper(line) else 0)


def _lateness_bound(line: Line) -> int:
    work, aim = work_of(line), for_lateness(Deadlines())
    if not any(lot.order for lot in work.lots):
        return 0
    return line.until_changed("lateness", lambda: least_with_changeovers(work, aim, Hall.of(work).least(aim, 0)))


def urgent_wait_bound(line: Line, reached: Sequence[int] = ()) -> int:
    """The cycles that a plan has `reached` for those parts only say when to try harder."""

    def work_out() -> int:
        work = work_of(line)
        counted = least_wait(work)
        is_tangled = counted < sum(reached) and any(lot.urgent and lot.kind.needs_tools for lot in work.lots)
        if is_tangled and (program := RushProgram(work, max(reached))).slots:
            return max(counted, program.solve().least)
        return counted

    by_coats = 0 if line.is_simple else coat_bounds(line).urgent_wait()
    return max(by_coats, line.until_changed(("wait", *reached), work_out) if _is_like_the_paper(line) else 0)


def coat_bounds(line: Line) -> CoatBounds:
    return line.until_changed("coat bounds", lambda: CoatBounds(line))


def _is_like_the_paper(line: Line) -> bool:
    """Whether each door has one coat left, of one cycle. Only then does a rush door's wait count once here."""
    return all(lot.is_simple or (lot.is_last and max(lot.lengths.values()) == 1) for lot, _ in line.negotiable())


def _makespan_bound(work: Work, lateness: int, reached: int) -> tuple[int, Bottleneck]:
    if not work.lots:
        return 0, Bottleneck()
    hall, aim = Hall.of(work), for_finish(Deadlines())
    cycle = hall.least(aim, 0)
    evidence = _evidence(work, hall.evidence)
    has_dues = lateness < NEVER and any(lot.order for lot in work.lots)
    if has_dues and cycle < (later := hall.least(for_finish(Deadlines(lateness=lateness)), cycle)) < NEVER:
        cycle, evidence = later, _evidence(work, hall.evidence, "due times")
    cycle, group = crowded_by_changeovers(work, aim, cycle)
    if group:
        parts = sum(n for lot, n in work.lots.items() if lot.options.keys() <= group)
        evidence = Bottleneck([name for name in work.availability if name in group], [], parts, "changeovers")
    if cycle < reached and any(lot.kind.tools_vary for lot in work.lots) and (more := least_overrun(work, aim(cycle))):
        tools = {tool for lot in work.lots for tools in lot.options.values() for tool in tools}
        parts = sum(n for lot, n in work.lots.items() if lot.kind.needs_tools)
        cycle, evidence = cycle + more, Bottleneck([], sorted(tools), parts, "shared tools")
    # Workstations that stop for good may never get to all parts, and then nothing is claimed.
    return (cycle, evidence) if cycle < NEVER else (0, Bottleneck())


def _evidence(work: Work, crowd: Crowd | None, cause: Cause | None = None) -> Bottleneck:
    if crowd is None:
        return Bottleneck()
    parts = sum(work.lots[lot] for lot in {lot for lot, _ in crowd.needs})
    used = {resource for _, resources in crowd.needs for resource in resources}
    if crowd.cause == "slots":
        return Bottleneck([name for name in work.availability if name in used], [], parts, cause or crowd.cause)
    clashing = (tool for clash in work.clashes if clash in used for tools in clash for tool in tools)
    return Bottleneck([], sorted({*clashing, *(work.line.tools.keys() & used)}), parts, cause or crowd.cause)
