"""Foresight's advice is the best plan that it knows of: one of its own drafts, or a yardstick that beats them."""

from collections.abc import Iterator

from blackboard.line import Line
from blackboard.scheduling.merit import Merit, merit
from blackboard.scheduling.promises import dry_cycles
from blackboard.scheduling.validity import checked, made_valid
from blackboard.scheduling.work import work_of
from blackboard.scheduling.yardsticks import by_hand, carried_over
from blackboard.stored.records import Queues
from workstation_agent.foresight import drafts


def best_plan(line: Line) -> Queues:
    """Drafts are made valid and then judged like any other plan, so the worst that foresight can do is lose."""
    work, former = work_of(line), line.former_plan
    # What negotiation has made of an everyday event is the plan to beat, and wins a tie.
    standing = made_valid(line, line.queues()) if line.negotiation.promises else carried_over(line)

    def rank(plan: Queues) -> tuple[Merit, int]:
        """Among equals, the one in which most coats keep their workstation."""
        return merit(line, plan), -sum(len(queue.keys() & former.get(name, ())) for name, queue in plan.items())

    def drafted(rival: Queues) -> list[Queues]:
        return [checked(line, draft) for draft in drafts.drafts(work, rival)]

    ours = drafted(former if line.is_simple or not former else standing)
    others = [plan for plan in (*_yardsticks(line), *ours) if plan is not standing]
    best = min([standing, *_delaying_no_order(line, others)], key=rank)
    if work.is_plain and best not in ours and ((aims := merit(line, best)).late_orders or aims.orders_lacking_margin):
        best = min([best, *drafted(best)], key=rank)  # those orders may still be later than they need to be
    return best


def _yardsticks(line: Line) -> Iterator[Queues]:
    """What the agents must never fall behind: the plans before the event, and what people would do by hand."""
    if line.negotiation.promises:
        yield carried_over(line)
    yield from (made_valid(line, plan) for plan in line.former[1:])
    yield from by_hand(line)


def _delaying_no_order(line: Line, plans: list[Queues]) -> list[Queues]:
    """A cancellation delays no order, except to reach what a plain line guarantees."""
    promises = line.negotiation.promises
    if promises is None or not line.negotiation.only_frees or work_of(line).is_plain:
        return plans

    def delays_an_order(plan: Queues) -> bool:
        return any(cycle > promises.orders.get(order, cycle) for order, cycle in dry_cycles(line, plan).items())

    return [plan for plan in plans if not delays_an_order(plan)]
