"""On a running line too, what is said to be proven is true: tiny lines are held against every plan that they allow."""

import pytest

from blackboard.scheduling import changeover_bound, merit, waiting, work
from coordinator.plans import forecast
from tests.support.mid_shift import every_plan, figures, mid_shift, open_parts
from tests.support.mutating import mutate

SEEDS = range(400)
MOST_OPEN = 4


def judge(seed):
    """True if the plan is called optimal. Policy `paper` supplies the plans that are not."""
    policy = ("lookahead", "paper")[seed % 3 == 0]
    desk = mid_shift(seed, policy, plain=seed % 5 == 1)
    line, store = desk.board.line, desk.board.store
    if len(open_parts(line)) > MOST_OPEN:
        return False
    parts, dues = [*line.parts.values(), *store.output()], store.past_dues() | line.dues
    fixed = {part.part_id: part.cycle for part in parts if part.part_status not in ("waiting", "planned")}
    earlier = {it: cycle for queue in line.former[0].values() for it, cycle in queue.items()}
    plans = list(every_plan(line))
    possible = {figures(line, parts, fixed | cycles, dues) for cycles in plans}

    plan = desk.plan(settled=True)
    cycles = {row.part: row.cycle for row in plan.assignments}
    ours = figures(line, parts, cycles, dues)
    assert (plan.urgent_wait, plan.lateness, plan.makespan) == ours[:3], "figures"
    assert any(all(it[part] <= cycles[part] for part in it) for it in plans), "valid"
    assert plan.urgent_wait_bound <= min(it.wait for it in possible), "wait bound"
    assert plan.lateness_bound <= min(it.lateness for it in possible), "lateness bound"
    assert plan.lower_bound <= min(it.makespan for it in possible if it.lateness <= ours.lateness), "lower bound"
    assert not plan.optimal or ours[:3] == min(possible)[:3], "optimal"
    if policy == "lookahead" and not any(it.urgent or it.order_name in dues for it in open_parts(line)):
        assert ours.finishes[0] <= figures(line, parts, fixed | earlier, dues).makespan, "earlier batch"
    if policy == "lookahead" and seed % 5 == 1:
        assert plan.lateness == plan.lateness_bound, "exact"
        assert plan.lateness or ours.finishes == min(it.finishes for it in possible if not it.lateness), "exact"

    desk.set_tool("T", 3)
    assert not desk.plan().optimal, "settled"
    return plan.optimal


def test_no_claim_is_false_and_many_plans_are_proven():
    assert sum(map(judge, SEEDS)) > 150


MUTATIONS = {
    "the last free cycle for the first": (work.Work.__init__, "self.first = min(", "self.first = max(", "bound"),
    "the same in the wait": (waiting.least_wait, "cycle = min(free.nth(1)", "cycle = max(free.nth(1)", "wait bound"),
    "optimal whatever the wait": (forecast.plan_of, "ours == best", "ours.makespan == best.makespan", "optimal"),
    "optimal whatever the lateness": (forecast.plan_of, " and lateness == least_late", "", "optimal"),
    "optimal before it has settled": (forecast.plan_of, "line.negotiation.settled and not", "not", "settled"),
    "a rule of thumb that trades one batch for another": (
        merit.merit,
        "tuple(end for _, end in sorted(ends.batches.items()))",
        "(max(ends.batches.values(), default=0),)",
        "earlier batch",
    ),
    "a changeover before every first run": (changeover_bound._idle, "len(runs) - len(group)", "len(runs)", "bound"),
}


@pytest.mark.faults
@pytest.mark.parametrize("name", MUTATIONS)
def test_an_unsound_proof_is_caught(monkeypatch, name):
    *mutation, claim = MUTATIONS[name]
    mutate(monkeypatch, *mutation)
    with pytest.raises(AssertionError, match=claim):
        for seed in range(2000):
            judge(seed)
