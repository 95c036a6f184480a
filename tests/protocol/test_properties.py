"""Seeded batches under shuffled delivery, judged by independent oracles."""

from collections import Counter
from itertools import groupby

import pytest

from blackboard.invariants import violations
from coordinator.reports.summary import queues_of
from coordinator.running.embedded import embedded_desk, plan_parts
from tests.support.cases import random_case
from tests.support.oracles import allowed, assert_valid, least_makespan, maximum_matching
from workstation_agent.protocol.messages import TYPES

POLICIES = ["paper", "lookahead"]


@pytest.mark.parametrize("start", ["claims", "ranking"])
def test_under_policy_paper_every_cycle_is_a_maximum_matching(start):
    augmented = 0
    for seed in range(1, 151):
        shop, parts = random_case(seed, most_workstations=12, starts=seed % 2)
        plan = plan_parts(shop, parts, "paper", start, seed)
        assert_valid(shop, parts, plan)
        cycle_of = {row.part: row.cycle for row in plan.assignments}
        for cycle, painted in Counter(cycle_of.values()).items():
            left = [part for part in parts if cycle_of[part.part_id] >= cycle]
            assert painted == maximum_matching(shop, left), f"seed {seed}, cycle {cycle}"
        augmented += plan.messages["acknowledgement"] > 0
    assert augmented > 50, "the cases have become too easy to test the search"


def test_lookahead_gives_the_least_makespan_with_its_proof_and_one_run_per_operation():
    for seed in range(1, 101):
        shop, parts = random_case(seed, most_workstations=12, most_parts=150, starts=seed % 2)
        plan = plan_parts(shop, parts, seed=seed)
        least = least_makespan([allowed(shop, part) for part in parts], dict.fromkeys(shop.workstations, 1))
        assert plan.makespan == plan.lower_bound == least and plan.optimal, f"seed {seed}"
        crowded = set(plan.bottleneck.workstations)
        assert plan.bottleneck.parts == sum(crowded.issuperset(part.workstations) for part in parts)
        assert -(-plan.bottleneck.parts // len(crowded)) == least
        for queue in queues_of(plan).values():
            runs = [operation for operation, _ in groupby(row.operation for row in queue)]
            assert len(runs) == len(set(runs)), f"seed {seed}"


@pytest.mark.parametrize("policy", POLICIES)
def test_every_write_is_valid_and_a_held_part_moves_only_after_a_release(policy):
    moves = 0
    for seed in range(1, 121):
        shop, parts = random_case(seed, tools=True, urgent=0.2, starts=seed % 2)
        trace, holders, handed = [], {}, []
        desk = embedded_desk(shop, policy, seed=seed, trace=trace.append)
        desk.inject(parts[: (len(parts) + 1) // 2])

        def check(change, desk=desk, trace=trace, holders=holders, handed=handed):
            assert violations(desk.board.line) == []
            for part in change.parts:
                giver, taker = holders.get(part.part_id), part.curr_assignment
                if giver not in (None, taker) and taker is not None:
                    now = [it for it in trace if (it["negotiation"], it["pass"]) == desk.board.line.negotiation.stamp]
                    talk = {(it["type"], it["from"], it["to"]): it["parts"] for it in now if it["type"] in TYPES}
                    assert ("request", taker, giver) in talk and part.part_id in talk["release", giver, taker]
                    handed.append((part.part_id, taker, giver))
                holders[part.part_id] = taker

        desk.board.store.listeners.append(check)
        desk.settle()
        if rest := parts[(len(parts) + 1) // 2 :]:  # a second batch, for which the first has to make room
            desk.inject(rest)
        assert_valid(shop, parts, desk.plan(settled=True))
        acknowledged = [
            (p, it["from"], it["to"]) for it in trace if it["type"] == "acknowledgement" for p in it["parts"]
        ]
        assert sorted(acknowledged) == sorted(handed)
        moves += len(handed)
    assert moves > 50


@pytest.mark.parametrize("policy", POLICIES)
def test_a_pass_has_at_most_three_messages_for_each_ordered_pair_of_workstations(policy):
    for seed in range(1, 31):
        shop, parts = random_case(seed, most_workstations=12, most_parts=600, starts=True)
        trace = []
        plan_parts(shop, parts, policy, seed=seed, trace=trace.append)
        per_pass = Counter(entry["pass"] for entry in trace if entry["type"] in TYPES)
        assert max(per_pass.values(), default=0) <= 3 * len(shop.workstations) * (len(shop.workstations) - 1)


def test_lookahead_never_loses_to_the_operators():
    for seed in range(1, 301):
        shop, parts = random_case(seed, most_workstations=4, most_parts=10, tools=True, urgent=0.3, starts=True)
        plan = plan_parts(shop, parts, seed=seed)
        assert_valid(shop, parts, plan)
        assert (plan.urgent_wait, plan.makespan) <= (plan.operators.urgent_wait, plan.operators.makespan), seed


def test_a_seed_gives_the_same_plan_every_time():
    shop, parts = random_case(5, most_parts=200, tools=True, urgent=0.2)
    assert plan_parts(shop, parts, seed=9) == plan_parts(shop, parts, seed=9)
