"""Where urgent parts would delay other work, so that among equal waits they can keep out of its way."""

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

from blackboard.kinds import Kind
from blackboard.line import Line
from blackboard.scheduling.aims import for_batch, for_lateness, soonest_finish
from blackboard.scheduling.hall import Hall
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import Queues


class Limit(NamedTuple):
    """Every urgent part beyond `most` that takes one of these, from cycle `first` on, delays other work."""

    resources: frozenset[Hashable]
    first: int
    most: int = 0

    def counts(self, work: Work, kind: Kind, name: str, cycle: int) -> bool:
        return cycle >= self.first and not self.resources.isdisjoint(work.resources(name, kind.options[name]))


def busy(work: Work) -> dict[str, float]:
    """From 0 to 1, how much each workstation is wanted, when every lot leans towards those that are less so."""
    wanted = dict.fromkeys(work.availability, 1.0)
    kinds: Counter[Kind] = Counter()
    for lot, parts in work.lots.items():
        kinds[lot.kind] += parts
    lean = wanted.copy()
    for _ in range(8):
        wanted = dict.fromkeys(wanted, 1e-3)
        for kind, parts in kinds.items():
            share = parts / sum(map(lean.__getitem__, kind.options))
            for name in kind.options:
                wanted[name] += share * lean[name]
        lean = {name: lean[name] / wanted[name] for name in lean}
    return {name: parts / max(wanted.values()) for name, parts in wanted.items()}


def next_limit(line: Line, rush: Queues, unhindered: Deadlines) -> Limit | None:
    """What would have to hold for the first aim that suffers from this placing to do one cycle better."""
    rest = Work(line, rush)
    reached = first_aims(rest)
    if reached.lateness > max(unhindered.lateness, rest.floors.lateness):
        wish = Deadlines(lateness=reached.lateness - 1)
    else:
        worse = (
            it for it, end in reached.batches.items() if end > max(unhindered.batches[it], soonest_finish(rest, it))
        )
        if (batch := next(worse, None)) is None:
            return None
        earlier = {it: end for it, end in reached.batches.items() if it < batch}
        wish = Deadlines(lateness=reached.lateness, batches=earlier | {batch: reached.batches[batch] - 1})
    if (crowd := Hall.of(rest).too_many(wish)) is None:
        return None
    needs = {it for _, resources in crowd.needs for it in resources}
    # Until some workstation is free for other work, urgent parts can have a tool at no cost.
    limit = (
        Limit(frozenset((it,) for it in needs), 0) if crowd.cause == "slots" else Limit(frozenset(needs), rest.first)
    )
    places = [
        (line.kinds.of(line.parts[it]), name, cycle) for name, queue in rush.items() for it, cycle in queue.items()
    ]
    most = sum(limit.counts(rest, *place) for place in places) - crowd.excess(wish)
    anyway = sum(all(limit.counts(rest, kind, name, 0) for name in kind.options) for kind, _, _ in places)
    return limit._replace(most=most) if most >= anyway else None


def first_aims(work: Work) -> Deadlines:
    """The worst lateness and each batch's finish, as far as counting decides them."""
    hall = Hall.of(work)
    deadlines = Deadlines(lateness=hall.least(for_lateness(Deadlines()), work.floors.lateness))
    for batch in sorted({lot.batch for lot in work.lots}):
        aim = for_batch(deadlines, batch)
        deadlines = aim(hall.least(aim, soonest_finish(work, batch)))
    return deadlines
