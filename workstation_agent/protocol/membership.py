"""Who takes part, and what to do in doubt: start again from what the blackboard says."""

from collections.abc import Collection

from msgspec.structs import replace

from blackboard.errors import PaintlineError
from blackboard.line import Line
from blackboard.scheduling.reopening import reopen
from blackboard.stored.change import Change


class Dismissed(PaintlineError):
    """This process no longer speaks for its workstation, and must stop."""


class Fenced(Dismissed):
    pass


class Retired(Dismissed):
    exit_status = 0


def check_fence(line: Line, me: str, incarnation: int) -> None:
    """Run before every decision. A write fails if the line has moved on since, so none gets past this."""
    if line.agents.get(me, 0) > incarnation:
        raise Fenced(f"a newer agent has taken over {me}, so this one stops")
    if me not in line.setup.shop.workstations:
        raise Retired(f"{me} is no longer in the shop, so its agent stops")


def join(line: Line, me: str, incarnation: int) -> Change | None:
    """Take the workstation over, or back after a silence. None if we have it already."""
    agents = line.agents | {me: incarnation}
    if me in line.floor.silent:
        floor = replace(line.floor, silent=tuple(name for name in line.floor.silent if name != me))
        return reopen(line, Change(agents=agents, floor=floor))
    if agents == line.agents:
        return None
    # Whatever an earlier process had promised its peers died with it.
    return replace(retry(line, timed_out=False) or Change(), agents=agents)


def give_up_on(line: Line, lapsed: Collection[str]) -> Change | None:
    """Plan without these workstations. Their loaded parts stay, since the booths may well be painting them."""
    names = tuple(name for name in line.setup.shop.workstations if name in lapsed and name not in line.floor.silent)
    if not names:
        return None
    return reopen(line, Change(floor=replace(line.floor, silent=line.floor.silent + names)))


def retry(line: Line, *, timed_out: bool) -> Change | None:
    """Abandon the pass under a new negotiation number. What was written stays, and the agenda resumes."""
    negotiation = line.negotiation
    if negotiation.current is None or not (negotiation.current.busy or negotiation.on_hold):
        return None
    abandoned = replace(negotiation.current, busy=(), interrupted=True)
    number, retries = negotiation.number + 1, negotiation.retries + timed_out
    return Change(negotiation=replace(negotiation, number=number, current=abandoned, on_hold=False, retries=retries))
