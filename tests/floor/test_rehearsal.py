"""A dry run gives what the injection then gives, and changes nothing."""

from random import Random

import pytest
from msgspec.structs import replace

from coordinator.floor.events.arrivals import Inject
from coordinator.floor.outcome import effect_of
from coordinator.floor.recording.rehearsal import forecast_of
from coordinator.floor.telling import forecast_text
from coordinator.running.embedded import embedded_desk
from tests.floor.lines import TIMED, Wall, at, orders, running
from tests.support.cases import door, doors, random_case
from workstation_agent.protocol.membership import give_up_on
from workstation_agent.transports.in_process import Post


def test_it_says_when_the_new_orders_would_be_ready_and_which_promises_they_would_break():
    desk = running(doors("p", 6, order="K1", due_cycle=6), names="A", **TIMED)
    desk.advance(1)
    before = desk.board.store.snapshot()
    forecast = forecast_of(desk.scene(), Inject(doors("r", 2, order="K2"), urgent=True))
    assert forecast_text(forecast).splitlines() == [
        "If it were injected now:",
        "order  painted  due  ready             out",
        "K2     0 of 2   -    Mon 01 Mar 06:40  Mon 01 Mar 06:50",
        "Other orders:",
        "order  ready before      ready after       due",
        "K1     Mon 01 Mar 06:50  Mon 01 Mar 07:10  Mon 01 Mar 06:50  late (was on time)",
        "It would make other orders late: K1 by 20 min. "
        "The line would finish at Mon 01 Mar 07:10 instead of Mon 01 Mar 06:50.",
    ]
    assert desk.board.store.snapshot() == before


@pytest.mark.parametrize("seed", range(1, 13))
def test_the_injection_then_gives_the_same_in_any_order_of_delivery(seed, monkeypatch):
    random, (shop, parts) = Random(seed), random_case(seed, tools=seed % 3 == 0, urgent=0.05)
    parts = [replace(it, order=f"K{random.randint(1, 5)}", due_cycle=random.randint(4, 20)) for it in parts]
    desk = embedded_desk(replace(shop, changeover=seed % 2, **TIMED), seed=seed, clock=Wall())
    desk.inject(parts)
    desk.advance(random.randint(1, 5))
    desk.station_down(random.choice(list(shop.workstations)), 3)
    desk.settle()
    event = Inject([replace(it, order=f"K{random.randint(5, 7)}") for it in parts[:12]])
    forecast, outcome = forecast_of(desk.scene(), event), desk.record(event)
    monkeypatch.setattr("workstation_agent.embedded.Post", lambda _: Post(seed + 1000))
    real = orders(desk)
    assert forecast.orders and forecast.orders == [real[it.order] for it in forecast.orders]
    effect, own = effect_of(outcome, desk.board.line), {part.order for part in event.parts}
    assert (forecast.broken, forecast.finish_after) == (
        [it for it in effect.late if it.order not in own],
        effect.finish_after,
    )


def test_an_order_that_the_clock_has_made_late_is_not_blamed_on_the_batch():
    wall = Wall()
    desk = running(doors("p", 6, due_at=int(at(7).timestamp())), names="A", clock=wall, **TIMED)
    wall.wait(30)
    assert forecast_of(desk.scene(), Inject([door("new")])).broken == []


def test_a_silent_workstation_is_not_counted_on():
    desk = running([door("p", "A")])
    desk.board.update(lambda line: give_up_on(line, ["B"]))
    assert forecast_of(desk.scene(), Inject(doors("q", 5))).finish_after == 6


def test_a_list_that_is_already_on_the_line_gets_a_warning():
    desk = running(doors("p", 3))
    scene = desk.scene()
    assert "the same list is already on the line as batch first" in Inject(doors("p", 3)).doubts(scene)[0]
    for event, doubt in [
        (Inject(doors("p", 3), "first"), "already injected"),
        (Inject([door("q")], "first"), "refused"),
    ]:
        assert doubt in event.doubts(scene)[0] and forecast_of(scene, event) is None
