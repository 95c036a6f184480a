from datetime import datetime
from zoneinfo import ZoneInfo

from click.testing import CliRunner
from msgspec.structs import replace

from blackboard.stored.shop import Calendar, Shop, Workstation
from coordinator.cli import main
from coordinator.running.embedded import stopped_desk
from coordinator.verifying.from_files import of_files
from coordinator.verifying.proposal import Entry, Proposal
from coordinator.verifying.situation import of_line
from coordinator.verifying.verdict import verify

LOW, HIGH = Workstation(height=(100, 1400)), Workstation(height=(100, 2300))
TALL = (596.0, 2100.0)
KITCHEN = Shop(
    workstations={"W1": LOW, "W2": HIGH, "W3": LOW, "W7": HIGH},
    tools={"S1": 1},
    operations={"white": (), "refinish": ("S1",)},
    gate_every=2,
)


def desk_with(parts, shop=KITCHEN, **circumstances):
    desk = stopped_desk(shop, **circumstances)
    desk.inject(parts)
    desk.settle()
    return desk


def paintline(*words, status=0, stdin=None):
    result = CliRunner().invoke(main, list(map(str, words)), input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def with_calendar(shop):
    """Hourly cycles, on weekdays from 06:00 to 14:00."""
    hours = (((360, 840),),) * 5 + ((), ())
    return replace(shop, cycle_seconds=3600, calendar=Calendar(timezone="Europe/Rome", hours=hours))


def rome(day, hour):
    """In March 2027, which begins on a Monday."""
    return datetime(2027, 3, day, hour, tzinfo=ZoneInfo("Europe/Rome"))


def by_hand(text, **more):
    """From "part workstation cycle, ..."."""
    rows = [row.split() for row in text.split(",") if row]
    return Proposal(assignments=[Entry(part=part, workstation=on, cycle=int(at)) for part, on, at in rows], **more)


def on_files(parts, proposal, shop, **circumstances):
    return verify(of_files(shop, parts, proposal, **circumstances), proposal)


def on_line(desk, proposal):
    store = desk.board.store
    return verify(of_line(desk.board.read(), store.output(), store.past_dues(), desk.now()), proposal)


def rules(verdict):
    return [(fault.rule, *fault.parts) for fault in verdict.faults]
