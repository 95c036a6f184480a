"""The agenda of policy `lookahead`: for each priority, first who paints what, then who has which tool when."""

from collections.abc import Iterator
from typing import NamedTuple

from blackboard.line import Line
from blackboard.negotiation import Pass, Task, Trial
from blackboard.operators import negotiable
from blackboard.queues import planned_places, score
from blackboard.records import URGENT
from workstation_agent.foresight.trials import trial_run
from workstation_agent.foresight.urgent import worth_a_trial
from workstation_agent.protocol import levels
from workstation_agent.protocol.agenda import with_roots


class Stage(NamedTuple):
    name: str
    task: Task
    trial: Trial | None = None


START = Stage("start", "start")
BALANCE = Stage("balance", "search")
TRADE = Stage("trade", "trade")
BOOK = Stage("book", "book", "tools")

ORDINARY = (START, BALANCE, TRADE, BOOK)
# Too many urgent parts for a trial run. Those that need no tool then fill the gaps between the bookings.
RUSH_BATCH = (*ORDINARY, Stage("fill gaps", "search"))
# The last two make the wait least where no tool is needed, and place whatever the wishes left over.
RUSH = (START, Stage("wish", "wish", "urgent"), Stage("book wishes", "book", "urgent"), BALANCE, BOOK)
FALLBACK = (
    Stage("unbook", "unbook"),
    Stage("operators' parts", "wish", "operators"),
    Stage("operators' cycles", "book", "operators"),
)


def next_pass(line: Line, last: Pass | None) -> Pass | None:
    if last and last.stage == TRADE.name and (last.gained or last.interrupted):
        # A trade leaves the loads uneven.
        return _first_pass(line, (BALANCE.name, last.priority), None)
    return _first_pass(line, (last.stage, last.priority) if last else None, last)


def _first_pass(line: Line, resume: tuple[str, int] | None, last: Pass | None) -> Pass | None:
    for stage, priority in _agenda(line, resume):
        if following := _pass_in(line, stage, priority, last if (stage.name, priority) == resume else None):
            return following
    return None


def _agenda(line: Line, resume: tuple[str, int] | None) -> Iterator[tuple[Stage, int]]:
    priorities = line.priorities()
    fallback = [(stage, priority) for stage in FALLBACK for priority in priorities]
    if resume and any(stage.name == resume[0] for stage in FALLBACK):
        yield from _from(resume, fallback)
        return
    opened = [priority for priority in priorities if priority >= (line.negotiation.priority or URGENT)]
    yield from _from(resume, [(stage, priority) for priority in opened for stage in _stages(line, priority)])
    if _operators_do_better(line):
        yield from fallback


def _stages(line: Line, priority: int) -> tuple[Stage, ...]:
    if priority != URGENT:
        return ORDINARY
    return RUSH if worth_a_trial(line) else RUSH_BATCH


def _from(resume: tuple[str, int] | None, agenda: list[tuple[Stage, int]]) -> list[tuple[Stage, int]]:
    names = [(stage.name, priority) for stage, priority in agenda]
    return agenda[names.index(resume) :] if resume in names else agenda


def _pass_in(line: Line, stage: Stage, priority: int, last: Pass | None) -> Pass | None:
    """The next pass of a stage, given its last one. None when the stage is done."""
    draft = Pass(stage=stage.name, task=stage.task, priority=priority, trial=stage.trial)
    if stage.task == "search":
        return levels.next_pass(line, draft, last)
    if last and not (last.gained or last.interrupted):
        return None
    return with_roots(line, draft)


def _operators_do_better(line: Line) -> bool:
    """With tools or urgent parts the agents' plan is not proven best, and must not lose to the operators'."""
    if not any(part.start for part in line.parts.values()):
        return False
    if len({part.batch_number for part in negotiable(line) if part.start or not part.urgent}) != 1:
        return False  # with several batches, keeping their order matters more
    return score(line, trial_run(line, "operators", URGENT)) < score(line, planned_places(line))
