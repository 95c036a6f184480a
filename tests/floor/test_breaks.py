"""The breaks that agents are told of, so that they can let doors dry through lunch and the night."""

from blackboard.stored.records import Break
from coordinator.floor.events.equipment import Init
from tests.floor.lines import TIMED, Wall, running
from tests.support.cases import doors, shop_of

DRYING = {"drying": {"*": 45}}
LUNCH, NIGHT = 30 * 60, 16 * 3600


def test_breaks_reach_beyond_the_plan():
    line = running(doors("p", 100), names="A", **TIMED, **DRYING).board.line
    assert line.breaks[:5] == tuple(map(Break, (24, 45, 69, 90, 114), (LUNCH, NIGHT, LUNCH, NIGHT, LUNCH)))
    assert [line.drying.wet_until("", cycle) for cycle in (10, 22, 43, 45)] == [15, 24, 45, 45]


def test_what_is_left_of_a_span_is_part_of_the_break():
    wall = Wall()
    wall.wait(7)
    assert running(doors("p", 30), clock=wall, **TIMED, **DRYING).board.line.breaks[0] == Break(23, LUNCH + 180)


def test_a_punctual_line_keeps_the_breaks_that_it_has():
    wall = Wall()
    desk = running(doors("p", 30), names="A", clock=wall, **TIMED, **DRYING)
    breaks = desk.board.line.breaks
    for _ in range(26):
        wall.wait(40 if desk.board.line.floor.cycle == 24 else 10)
        desk.advance(1)
    assert desk.board.line.breaks is breaks


def test_a_shop_with_nothing_to_dry_has_no_breaks():
    desk = running(doors("p", 30), **TIMED, **DRYING)
    desk.record(Init(shop_of("A B", **TIMED)))
    assert desk.board.line.breaks == ()
