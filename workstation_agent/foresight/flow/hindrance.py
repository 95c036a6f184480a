"""Where urgent parts would delay other work, so that among equal waits they can keep out of its way.

It counts the other work around a rush plan. If some aim suffers, Hall's condition names the workstations or tools that
are short, and by how many slots. The next rush plan must leave them that many more.

Say that a rush door has cycle 1 on W1, and 4 doors fit only W1. They end in cycle 5, where counting all doors alike
gives 4. For that finish W1 is one slot short, so the limit is that no rush door goes there.
"""

from typing import NamedTuple

from blackboard.kinds import Kind
from blackboard.line import Line
from blackboard.scheduling.aims import for_batch, for_lateness, slack_to_aim_at, soonest_finish
from blackboard.scheduling.hall import Hall
from blackboard.scheduling.work import Resource, Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import Queues

SORT_OF = {"slots": "workstation", "tools": "tool", "rival tools": "clash"}  # by a crowd's cause


class Limit(NamedTuple):
    """Every urgent part beyond `most` that takes one of these, from cycle `first` on, delays other work."""

    resources: frozenset[Resource]
    first: int
    most: int = 0

    def counts(self, work: Work, kind: Kind, name: str, cycle: int) -> bool:
        return cycle >= self.first and not self.resources.isdisjoint(work.resources(name, kind.options[name]))


def first_aims(work: Work) -> Deadlines:
    """The worst lateness, or else the least slack, and each batch's finish, as far as counting decides them."""
    hall = Hall.of(work)
    deadlines = Deadlines(lateness=hall.least(for_lateness(Deadlines()), _least_lateness(work)))
    for batch in sorted({lot.batch for lot in work.lots}):
        aim = for_batch(deadlines, batch)
        deadlines = aim(hall.least(aim, soonest_finish(work, batch)))
    return deadlines


def next_limit(line: Line, rush: Queues, unhindered: Deadlines) -> Limit | None:
    """What would have to hold for the first aim that suffers from this rush plan to do one cycle better."""
    rest = Work(line, rush)
    wish = _one_cycle_better(rest, unhindered)
    if wish is None or (crowd := Hall.of(rest).too_many(wish)) is None:
        return None
    short = {name for need in crowd.needs for name in need.choice}
    taken = (resource for lot in rest.lots for way in lot.options.items() for resource in rest.resources(*way))
    resources = frozenset(one for one in taken if one.sort == SORT_OF[crowd.cause] and one.name in short)
    # Until some workstation is free for other work, urgent parts can have a tool at no cost.
    limit = Limit(resources, first=0 if crowd.cause == "slots" else rest.first)
    in_the_way = unavoidable = 0
    for name, queue in rush.items():
        for part_id, cycle in queue.items():
            kind = line.kinds.of(line.parts[part_id])
            in_the_way += limit.counts(rest, kind, name, cycle)
            unavoidable += all(limit.counts(rest, kind, other, 0) for other in kind.options)
    assert crowd.excess(wish) > 0
    most = in_the_way - crowd.excess(wish)
    return limit._replace(most=most) if most >= unavoidable else None


def _one_cycle_better(rest: Work, unhindered: Deadlines) -> Deadlines | None:
    reached = first_aims(rest)
    if reached.lateness > max(unhindered.lateness, _least_lateness(rest)):
        return Deadlines(lateness=reached.lateness - 1)
    ends: dict[int, int] = {}
    for batch, end in reached.batches.items():
        if end > max(unhindered.batches[batch], soonest_finish(rest, batch)):
            return Deadlines(lateness=reached.lateness, batches=ends | {batch: end - 1})
        ends[batch] = end
    return None


def _least_lateness(work: Work) -> int:
    """Below it nothing is gained. A negative lateness is slack."""
    return work.floors.lateness or -slack_to_aim_at(work)
