"""The way into the core: what a workstation does on seeing the line, or on receiving a message."""

from msgspec.structs import replace

from blackboard.coats import open_coats, without_plan
from blackboard.line import Line
from blackboard.stored.change import WATCHERS, Change
from blackboard.stored.negotiation import Negotiation
from workstation_agent.protocol import lookahead, paper
from workstation_agent.protocol.agenda import sign_off
from workstation_agent.protocol.messages import Message
from workstation_agent.protocol.scan import Memory, Scan, Step


def look(line: Line, me: str, memory: Memory) -> Step:
    negotiation, current = line.negotiation, line.negotiation.current
    if negotiation.settled or negotiation.on_hold:
        return Step(memory)
    if current is None or not current.busy:
        return Step(memory, change=_reset(line))
    return Scan(line, current, me, memory).begin() if me in current.busy else Step(memory)


def receive(line: Line, me: str, memory: Memory, message: Message) -> Step:
    current = line.negotiation.current
    stale = message.stamp != line.negotiation.stamp or message.incarnation != line.agents.get(message.sender)
    if current is None or stale or line.negotiation.on_hold or message.receiver != me:
        return Step(memory)
    return Scan(line, current, me, memory).receive(message)


def _reset(line: Line) -> Change:
    """Open the next pass, or declare the plan settled. Whoever first sees that a pass is over does this."""
    negotiation, last = line.negotiation, line.negotiation.current
    following = None
    if negotiation.replan and (last is None or last.task != "sign-off"):
        policy = paper if line.setup.policy == "paper" else lookahead
        following = policy.next_pass(line, last)
        if following is None and (unfinished := _unfinished_doors(line)):
            return _without(line, unfinished)
    following = following or sign_off(line, last)
    if following is None:
        settled = replace(negotiation, current=None, retries=0, settled=True)
        return Change(negotiation=settled, advice={}, former=None if line.floor.silent else (), ring=(WATCHERS,))
    following = replace(following, number=last.number + 1 if last else 1, busy=following.roots)
    retries = negotiation.retries if last and last.interrupted else 0
    thought = negotiation.thought or following.task == "think"
    negotiation = replace(negotiation, current=following, retries=retries, thought=thought)
    return Change(negotiation=negotiation, ring=following.roots)


def _unfinished_doors(line: Line) -> set[str]:
    """Policy `paper` does not look ahead, so it may begin a door whose next workstation stops for good too soon."""
    doors = {coat.part.part_id for coats in line.exposed.values() for coat in coats.values()}
    return {door for door in doors if any(coat.holder for coat in open_coats(line.parts[door]))}


def _without(line: Line, doors: set[str]) -> Change:
    """Start again, and leave these doors alone until the next event."""
    parts = (replace(without_plan(part), stranded=part.stranded or door in doors) for door, part in line.parts.items())
    number = line.negotiation.number + 1
    negotiation = Negotiation(number=number, reopened=number, replan=True)
    return Change(parts=tuple(parts), negotiation=negotiation, ring=line.working)
