"""Files as each release wrote them. Add copies for later formats, and never edit these."""

from pathlib import Path

from click.testing import CliRunner

from blackboard.stored.shop import Calendar, Changeover, Look, Shop, Workstation
from coordinator.cli import main
from coordinator.reading.shop_file import read_shop

SAVED = Path(__file__).with_name("saved")


def test_a_shop_file_of_the_first_release_means_the_same():
    first = Workstation(
        width=(100, 600), height=(100, 900.5), rotate=True, operations=("white", "fine"), tools={"fine": ("S2",)}
    )
    assert read_shop(SAVED / "shop-1.toml") == Shop(
        workstations={"W1": first, "W2": Workstation()},
        tools={"S1": 1, "S2": 1},
        operations={"white": (), "fine": ("S1",)},
        buffer=4,
        gate_every=2,
        cycle_seconds=90,
        lease_seconds=5,
        columns={"width": "Breadth"},
    )


def entries_shown(replayed):
    """Without the lines that sum a negotiation up."""
    return [line for line in replayed.stdout.splitlines() if line.split()[1] != "outcome"]


def test_a_trace_of_the_first_release_replays_whole():
    replayed = CliRunner().invoke(main, ["watch", "--replay", str(SAVED / "trace-1.jsonl")])
    assert (replayed.exit_code, len(entries_shown(replayed))) == (0, 13)
    assert "W2 has taken c from W1" in replayed.stdout


def test_a_shop_file_with_changeovers_and_a_calendar_means_the_same():
    shop = read_shop(SAVED / "shop-2.toml")
    assert (shop.changeover, shop.changeovers) == (
        1,
        (Changeover("black", "white", 3), Changeover("black", "gloss-*", 2)),
    )
    hours = (*[((360, 600), (615, 840))] * 4, ((1320, 1800),), (), ())
    assert shop.calendar == Calendar(timezone="Europe/Rome", hours=hours, holidays=("2026-12-25",))
    assert shop.looks == {"black": Look(colour="#26262a", mark="B")}


def test_a_trace_with_advice_replays_whole():
    replayed = CliRunner().invoke(main, ["watch", "--replay", str(SAVED / "trace-2.jsonl")])
    assert (replayed.exit_code, len(entries_shown(replayed))) == (0, 25)
    assert "W2 shares its advice" in replayed.stdout
