"""A key is carried out once, and only for its own event."""

import pytest

from blackboard.errors import BadInput
from coordinator.floor.events.decisions import PartCancel, PartUrgent
from coordinator.floor.events.equipment import Init
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.floor.loading import gate_lists
from tests.floor.lines import running
from tests.support.cases import doors


@pytest.fixture
def desk():
    return running(doors("p", 20))


def test_a_key_that_comes_back_with_another_event_is_refused(desk):
    desk.record(PartUrgent("p9"), "K")
    for other in (lambda: desk.advance(3, command="K"), lambda: desk.record(PartUrgent("p8"), "K")):
        with pytest.raises(BadInput, match="'K' was already used for another event"):
            other()
    assert desk.plan().cycle == 0


def test_somebody_else_may_retry(desk):
    desk.record(StationDown("A", by="Ann"), "K")
    assert not desk.record(StationDown("A", by="Bo"), "K").changed


def test_an_event_that_changed_nothing_spends_its_key(desk):
    desk.record(StationUp("A"), "K")
    desk.station_down("A")
    assert not desk.record(StationUp("A"), "K").changed
    assert desk.plan().workstations["A"] == "down"


def test_a_reset_voids_older_keys_but_not_its_own(desk):
    reset = Init(desk.board.line.setup.shop, reset=True)
    desk.advance(1, command="K")
    desk.record(reset, "R")
    assert desk.advance(1, command="K").changed
    assert not desk.record(reset, "R").changed and desk.plan().cycle == 1


def test_a_retried_gate_gives_its_loading_list_again(desk):
    first = desk.gate(command="K")
    again = desk.gate(command="K")
    assert (again.changed, again.openings) == (False, first.openings) and len(first.openings[0].load) == 6


def test_a_retried_archive_does_not_take_the_next_batch(desk):
    copies = []
    desk.advance(13)
    desk.archive((), copies.append, command="K")
    desk.inject(doors("q", 1))
    desk.advance(9)
    assert not desk.archive((), copies.append, command="K").changed
    assert (len(copies), len(desk.plan().assignments)) == (1, 1)


def test_a_double_click_ends_one_cycle(desk):
    desk.record(Advance(cycle=1))
    with pytest.raises(BadInput, match="cycle 2 is in progress, not cycle 1"):
        desk.record(Advance(cycle=1))
    desk.record(Advance(5, cycle=2))
    assert desk.plan().cycle == 6


def test_running_up_to_the_gate_leaves_it_shut(desk):
    desk.gate()
    assert desk.record(Advance(to_gate=True)).openings == () and desk.plan().cycle == 3
    with pytest.raises(BadInput, match="the gate must open before cycle 4"):
        desk.record(Advance(to_gate=True))


def test_the_gate_loads_only_the_list_that_the_loader_saw(desk):
    seen = gate_lists(desk.board.line, desk.board.store).next
    desk.record(PartCancel(seen.load[0].part))
    with pytest.raises(BadInput, match="the plan has changed since"):
        desk.record(Gate(seen.digest))
    seen = gate_lists(desk.board.line, desk.board.store).next
    assert [row.part for row in desk.record(Gate(seen.digest)).openings[0].load] == [row.part for row in seen.load]
    with pytest.raises(BadInput, match="the gate is not due"):
        desk.record(Gate(seen.digest))
