import io
from datetime import date

from msgspec import UNSET
from msgspec.structs import replace
from python_calamine import CalamineWorkbook

from blackboard.stored.change import Change
from blackboard.stored.records import Part
from blackboard.stored.shop import Calendar
from coordinator.cli.plan_output import present
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.floor.events.undo import Undo
from coordinator.review.review import review_of
from coordinator.review.sheets import review_workbook
from coordinator.review.telling import review_text
from coordinator.verifying.plan_file import parse_plan
from tests.floor.lines import TIMED, Wall, at, journal, running

MONDAY = date(2027, 3, 1)


def door(name, operation, order, booth, due=None):
    due_at = due and int(due.timestamp())
    return Part(
        part_id=name, part_dim=(500, 700), opn_type=operation, order=order, workstations=(booth,), due_at=due_at
    )


def review(desk, day=None, week=False):
    orders = desk.plan(settled=True).orders
    return review_of(desk.scene(), orders, day, week=week)


def work(desk, wall, cycles):
    for _ in range(cycles):
        if desk.board.read().floor.gate_due <= desk.board.line.floor.cycle:
            desk.record(Gate())
        wall.wait(10)
        desk.record(Advance(1))


def doings(desk, **period):
    return {booth.workstation: booth.doings for booth in review(desk, **period).workstations}


def morning():
    """A paints K1, changes over and paints K2. B stops for two cycles, which makes K3 late."""
    wall = Wall()
    doors = [
        door("a", "white", "K1", "A", at(6, 10)),
        door("b", "black", "K2", "A"),
        door("c", "white", "K3", "B", at(6, 20)),
    ]
    desk = running(doors, clock=wall, changeover=1, **TIMED)
    desk.record(StationDown("B", 2))
    work(desk, wall, 4)
    return desk, wall


def test_a_morning_as_it_happened():
    desk, _ = morning()
    day = review(desk)
    assert doings(desk) == {"A": "pcpi", "B": "sspi"}
    assert [(booth.painting, booth.changing, booth.stopped, booth.idle) for booth in day.workstations] == [
        (2, 1, 0, 1),
        (1, 0, 2, 1),
    ]
    assert [(order.order, order.forecast_at, order.dry_at, order.on_time) for order in day.orders] == [
        ("K1", at(6, 10), at(6, 10), True),
        ("K2", at(6, 30), at(6, 30), None),
        ("K3", at(6, 10), at(6, 30), False),
    ]
    assert (day.on_time, day.late, day.since) == (1, 1, at(6))
    assert all(entry.tally is UNSET for entry in journal(desk))


def test_archiving_takes_nothing_from_it():
    desk, _ = morning()
    before = review(desk)
    desk.archive((), lambda plan: None)
    assert desk.plan().orders == [] and review(desk) == before


def test_a_repaint_counts_until_it_is_undone_and_its_order_is_open_again():
    desk, _ = morning()
    desk.record(PartRepaint("a", reason=" Dust"))
    desk.record(PartRepaint("c", reason="dust"))
    day = review(desk)
    assert [(count.name, count.repaints) for count in day.repaints_by_reason] == [("dust", 2)]
    assert [count.name for count in day.repaints_by_workstation] == ["A", "B"]
    assert ([order.order for order in day.orders], day.overdue) == (["K2"], ["K1", "K3"])
    desk.record(Undo())
    assert [repaint.part for repaint in review(desk).repaints] == ["a"]


def test_a_cycle_that_was_undone_counts_only_as_it_then_went():
    desk, wall = morning()
    desk.record(Undo())
    assert doings(desk) == {"A": "pcp", "B": "ssp"}
    desk.record(StationDown("A", 1))
    work(desk, wall, 1)
    assert doings(desk) == {"A": "pcps", "B": "sspi"}


def test_cycles_count_however_they_are_reported():
    doors = [door(f"d{number}", "white", "K1", "A") for number in range(40)]
    desk = running(doors)
    desk.record(Gate())
    desk.record(PartDone("d0"))
    desk.record(Advance(41))
    assert doings(desk) == {"A": "p" * 40 + "ii", "B": "i" * 42}
    assert [(order.forecast_cycle, order.dry_cycle, order.dry_at) for order in review(desk).orders] == [(40, 40, None)]


def test_days_are_apart_and_a_week_holds_them_all():
    desk, wall = morning()
    wall.wait(24 * 60)
    work(desk, wall, 1)
    assert (doings(desk), review(desk).orders) == ({"A": "i", "B": "i"}, [])
    assert doings(desk, day=MONDAY)["A"] == "pcpi"
    assert (doings(desk, week=True)["A"], len(review(desk, week=True).orders)) == ("pcpii", 3)


def test_a_night_shift_belongs_to_the_day_on_which_it_began():
    wall = Wall()
    wall.now = at(23, 50)
    nights = Calendar(timezone="UTC", hours=(((22 * 60, 30 * 60),),) * 7)
    desk = running([door("a", "white", "K1", "A")], clock=wall, cycle_seconds=600, calendar=nights)
    work(desk, wall, 3)
    assert (review(desk).today, doings(desk)["A"]) == (MONDAY, "pii")


def test_it_reaches_back_only_to_the_first_cycle_that_has_a_tally():
    desk, wall = morning()
    entries = desk.board.store.entries(range(1, desk.board.line.floor.entries + 1))
    desk.board.write(Change(entries={number: replace(entry, tally=UNSET) for number, entry in entries.items()}))
    work(desk, wall, 1)
    assert (review(desk).since, doings(desk)["A"]) == (at(6, 50), "i")


def test_the_workbook_and_the_text_say_the_same_and_a_reason_stays_text():
    desk, _ = morning()
    desk.record(PartRepaint("b", reason="=1+1"))
    book = CalamineWorkbook.from_filelike(io.BytesIO(review_workbook(review(desk))))
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert sheets["Booths"][1:] == [["A", 2, 1, 0, 1], ["B", 1, 0, 2, 1]]
    assert [(row[0], row[-1]) for row in sheets["Orders"][1:]] == [("K1", "on time"), ("K3", "late")]
    assert sheets["Repaints"][1][1:] == ["b", "K2", "A", "black", "=1+1"]
    assert "2: 1 on time, 1 late" in review_text(review(desk))


def test_a_running_lines_workbook_ends_with_the_review_and_still_reads_as_its_plan(tmp_path):
    desk, _ = morning()
    desk.record(PartRepaint("b", reason="dust"))
    plan = desk.plan(settled=True)
    present(plan, as_json=True, out=tmp_path / "plan.xlsx", desk=desk)
    data = (tmp_path / "plan.xlsx").read_bytes()
    names = CalamineWorkbook.from_filelike(io.BytesIO(data)).sheet_names
    assert names[-4:] == ["Review", "Review of orders", "Review of booths", "Review of repaints"]
    proposal, warnings = parse_plan(data, "plan.xlsx")
    assert (len(proposal.assignments), proposal.unplanned, list(warnings)) == (len(plan.assignments), [], [])
