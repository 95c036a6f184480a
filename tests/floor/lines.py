from datetime import UTC, datetime, timedelta

from blackboard.stored.shop import Calendar
from coordinator.floor.loading import gate_lists
from coordinator.floor.outcome import effect_of
from coordinator.floor.recording.journal import read_log
from coordinator.floor.telling import effect_text
from coordinator.running.embedded import embedded_desk
from tests.support.cases import shop_of

FINE = {"tools": {"S": 2}, "operations": {"fine": ("S",), "plain": ()}}
# Ten-minute cycles from 06:00 to 10:00 and from 10:30 to 14:00, on every day.
TIMED = {"cycle_seconds": 600, "calendar": Calendar(timezone="UTC", hours=(((360, 600), (630, 840)),) * 7)}
COATED = TIMED | {"finishes": {"white": ("primer", "top")}, "drying": {"primer": 40, "top": 20}}


def at(hour, minute=0):
    return datetime(2027, 3, 1, hour, minute, tzinfo=UTC)


class Wall:
    """A clock that moves only when it is told to."""

    def __init__(self):
        self.now = at(6)

    def __call__(self):
        return self.now.timestamp()

    def wait(self, minutes):
        self.now += timedelta(minutes=minutes)


def running(parts, policy="lookahead", names="A B", clock=None, **settings):
    shop = shop_of(names, **{"gate_every": 3, "buffer": 4} | settings)
    desk = embedded_desk(shop, policy, clock=clock or Wall())
    desk.inject(parts, "first")
    desk.settle()
    return desk


def rows(desk):
    """part -> (workstation, cycle, state), once the plan has settled."""
    return {row.part: (row.workstation, row.cycle, row.state) for row in desk.plan(settled=True).assignments}


def reasons(desk):
    return {row.part: row.reason for row in desk.plan(settled=True).unplanned}


def orders(desk):
    return {order.order: order for order in desk.plan(settled=True).orders}


def journal(desk):
    desk.board.read()
    return read_log(desk.board)


def told(desk, event):
    """What an operator reads of an event's effect."""
    outcome = desk.record(event)
    desk.settle()
    return effect_text(effect_of(outcome, desk.board.line))


def coats(desk):
    """(part, coat) -> (workstation, cycle, state), once the plan has settled."""
    plan = desk.plan(settled=True)
    return {(row.part, row.coat): (row.workstation, row.cycle, row.state) for row in plan.assignments}


def lists(desk):
    desk.settle()
    return gate_lists(desk.board.read(), desk.board.store)
