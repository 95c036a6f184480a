"""The way into the core: what a workstation does on seeing the line, or on receiving a message."""

from msgspec.structs import replace

from blackboard.line import Line
from blackboard.stored.change import WATCHERS, Change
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
    following = following or sign_off(line, last)
    if following is None:
        settled = replace(negotiation, current=None, retries=0, settled=True)
        return Change(negotiation=settled, advice={}, former=None if line.floor.silent else (), ring=(WATCHERS,))
    following = replace(following, number=last.number + 1 if last else 1, busy=following.roots)
    retries = negotiation.retries if last and last.interrupted else 0
    return Change(negotiation=replace(negotiation, current=following, retries=retries), ring=following.roots)
