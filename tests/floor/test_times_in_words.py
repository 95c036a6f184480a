"""With a calendar, people get times and durations."""

import re

from tests.floor.lines import COATED, TIMED, Wall, running
from tests.support.at_the_desk import commands_at
from tests.support.cases import door, doors

CYCLES = re.compile(r"(?i)\bcycles? +\d|\d +cycles?\b|  cycle\b")
DAY = (  # minutes that pass first, the command, its exit status, and words that show that it did what is meant
    (0, "part done d1", 2, "wrong door"),
    (0, "advance --to-gate", 2, "the gate must open before the next cycle"),
    (0, "gate", 0, "Gate at Mon 01 Mar 06:00"),
    (0, "part done d2", 2, "d2 belongs to A, by Mon 01 Mar 06:20"),
    (10, "part done d1", 0, "Work is reported up to Mon 01 Mar 06:10."),
    (0, "undo", 0, "That cycle is in progress again"),
    (0, "advance", 0, "Work is reported up to Mon 01 Mar 06:10."),
    (0, "gate --last", 0, "until 06:10  d1"),
    (0, "part show d1", 0, "was painted at A on Mon 01 Mar 06:10"),
    (0, "station down A --until 2027-03-01T06:40", 0, "do not change from primer to top (due to end Mon 01 Mar 06:30)"),
    (0, "undo", 0, "change from primer to top (due to end Mon 01 Mar 06:30) after all"),
    (0, "part urgent d2", 0, "keeps its place"),
    (20, "advance --to-gate", 0, "Work is reported up to Mon 01 Mar 06:30."),
    (0, "gate --next", 0, "to the rack until Mon 01 Mar 06:50"),
    (0, "part unload d1", 0, "d1 goes to the rack"),
    (0, "part load d2", 2, "d2 is not on the list"),
    (0, "rack", 0, "2 doors wet"),
    (0, "part repaint d1 --reason run", 0, "goes round again"),
    (0, "part show d1", 0, "Mon 01 Mar 06:10  failed run"),
    (0, "part hold d1 --until 2027-03-01T08:00", 0, "held until Mon 01 Mar 08:00"),
    (0, "order due K 2027-03-01T07:00", 0, "Now late"),
    (0, "station down A --cycles 2 --dry-run", 0, "until Mon 01 Mar 06:50"),
    (0, "orders", 0, "late"),
    (0, "quote white 2", 0, "Mon 01 Mar"),
    (10, "advance --unscanned inside", 0, "Work is reported up to Mon 01 Mar 06:40."),
    (0, "gate", 0, "Gate at Mon 01 Mar 06:40"),
    (200, "advance 20", 0, "Order K is complete"),
    (0, "part cancel d2", 2, "d2 is already painted"),
    (0, "log", 0, "The gate opened."),
    (0, "review", 0, "painting 1 h"),
)


def test_a_days_commands_name_no_cycle(monkeypatch):
    wall = Wall()
    parts = [door("d1", "", "white", order="K"), door("d2", "", "white", order="K"), door("t", "", "top", order="L")]
    run = commands_at(running(parts, names="A", clock=wall, changeover=1, **COATED), monkeypatch)
    for minutes, command, status, words in DAY:
        wall.wait(minutes)
        printed = run(command, status)
        assert words in printed and not CYCLES.search(printed), f"{command}\n{printed}"


def test_an_early_report_says_that_the_finish_has_moved(monkeypatch):
    wall = Wall()
    run = commands_at(running(doors("d", 9), names="A", clock=wall, **TIMED), monkeypatch)
    assert "The finish stays at Mon 01 Mar 07:30." in run("gate")
    wall.wait(30)
    assert "The finish stays at Mon 01 Mar 07:30." in run("advance --to-gate")
    run("gate")
    wall.wait(5)
    assert run("advance --to-gate").splitlines() == [
        "Work is reported sooner than planned, at Mon 01 Mar 06:35.",
        "No door moved. The finish goes from Mon 01 Mar 07:30 to Mon 01 Mar 07:05.",
    ]


def test_each_list_of_a_late_report_has_the_time_of_its_own_opening(monkeypatch):
    wall = Wall()
    run = commands_at(running(doors("d", 14), names="A", clock=wall, **TIMED), monkeypatch)
    run("gate")
    wall.wait(200)
    assert re.findall(r"Gate at Mon 01 Mar (\S+):", run("advance 10")) == ["08:10", "08:40", "09:10"]
    assert "Gate at Mon 01 Mar 09:10" in run("gate --last")
