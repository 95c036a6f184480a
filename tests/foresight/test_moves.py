"""Each move earns its place: with no other to help it, it mends a poor plan."""

from dataclasses import replace
from random import Random

import pytest

from blackboard.scheduling.validity import made_valid
from tests.foresight.helpers import line_in
from tests.support.finishing import write_day
from workstation_agent.foresight.search.coat_moves import Listed, coat_moves
from workstation_agent.foresight.search.habit_moves import Dispatched, habit_moves
from workstation_agent.foresight.search.habits import Habits
from workstation_agent.foresight.search.prices import Market
from workstation_agent.foresight.search.shares import share_out
from workstation_agent.foresight.search.translation import Translation


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    """With the operators' plan as its rival."""
    line = line_in(write_day(tmp_path_factory.mktemp("day"), "trucks", 1, doors=24, workstations=4))
    return Translation(line, made_valid(line, {}))


def idle_moves(starts, moves):
    def gains(move, start, rng):
        neighbours = filter(None, (move.apply(start, rng) for _ in range(60)))
        return any(found.aims[:-1] < start.aims[:-1] or found.strain < start.strain - 0.1 for found in neighbours)

    return [type(move).__name__ for move in moves if not any(gains(move, start, Random(0)) for start in starts)]


def test_each_move_of_habits_improves_on_a_careless_foreman(day):
    market, nothing = Market(day.problem), [0.0] * len(day.problem.tasks)
    shares, _ = share_out(market, 0, Random(0))
    careless = Habits(shares=shares, begin_by=nothing, hurry=nothing, dislikes=[{} for _ in shares])
    assert (
        idle_moves(
            [Dispatched(market, replace(careless, loyalty=points)) for points in (0, 5, 20)], habit_moves(day.problem)
        )
        == []
    )


def test_each_move_of_coats_improves_on_the_operators(day):
    assert idle_moves([Listed(day.problem, day.rival)], coat_moves(Market(day.problem))) == []


def test_trading_shares_gathers_each_colour_and_evens_the_loads(day):
    market = Market(day.problem)
    (_, untraded), (shares, traded) = (share_out(market, effort, Random(0)) for effort in (0, 20_000))
    assert traded < untraded
    assert [sum(coats) for coats in zip(*shares, strict=True)] == [sort.coats for sort in market.sorts]
