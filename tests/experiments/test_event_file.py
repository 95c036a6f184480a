import pytest

from blackboard.errors import BadInput
from coordinator.experiments.event_file import read_events
from coordinator.experiments.shift import desk_for, play
from coordinator.reading.options import ReadOptions
from tests.experiments.helpers import part, places, several, shop_of

SHOP = shop_of()
PARTS = [*several(3, "A"), part("door #7"), part("K#1"), part("O'Neil")]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "shift.txt").write_bytes(text.encode(encoding))
        return read_events(tmp_path / "shift.txt", SHOP, PARTS, ReadOptions())[0]

    (tmp_path / "more parts.csv").write_text("id,width,height,operation,workstations\nM1,500,700,refinish,B\n")
    return read


def test_every_kind_of_event_is_carried_out(read):
    text = """# a comment, and then an empty line

        0 part cancel "door #7"   # O'Neil said so
        0 part urgent P3
        0 part move K#1 B
        0 part move O'Neil B
        0 part reject O'Neil
        0 part cancel P2
        1 station down B
        1 inject "more parts.csv" --urgent
        4 station up B
        4 tool set sprinkler 0
        7 tool set sprinkler 1
        7 station down B --cycles 2
        9 gate
    """
    desk = desk_for("operators", SHOP)
    result = play(desk, PARTS, read(text.replace("\n", "\r\n"), "utf-16"))
    assert places(desk) == {"P3": ("A", 1), "K#1": ("B", 1), "P1": ("A", 2), "O'Neil": ("A", 3), "M1": ("B", 10)}
    assert (result.figures.urgent_wait, result.skipped) == (1 + 9, [])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("gate", "the cycle that begins the line must be a whole number from 0 to 100,000, not 'gate'"),
        ("-3 gate", "the cycle that begins the line must be"),
        ("100001 gate", "the cycle that begins the line must be"),
        ("4 gate", "cycle 4 comes after cycle 5"),
        ("6", "an event must follow the cycle"),
        ("6 staton down A", "unknown event 'staton'; did you mean 'station'?"),
        ("6 station down A 3", "expected station down NAME [--cycles N]"),
        ("6 station down A --cycles soon", "the number of cycles must be"),
        ("6 station down A --cycles 0", "a booth is down for at least one cycle"),
        ("6 station up C", "unknown booth 'C'"),
        ("6 tool set sprinkle 0", "unknown tool 'sprinkle'; did you mean 'sprinkler'?"),
        ("6 part reject M1", "unknown door 'M1'"),
        ("6 part move P1 B", "P1 cannot go to B"),
        ('6 part cancel "door', "a quotation mark is not closed"),
        ("6 inject --urgent", "expected inject PARTS [--batch BATCH] [--urgent]"),
        ("6 inject absent.csv", "absent.csv: cannot be read"),
    ],
)
def test_a_fault_names_its_file_line_and_cause(read, tmp_path, line, cause):
    with pytest.raises(BadInput) as refusal:
        read(f"# first\n5 gate\n{line}\n")
    assert str(refusal.value).startswith(f"{tmp_path / 'shift.txt'}, line 3: ")
    assert cause in str(refusal.value)


def test_all_faults_are_listed_at_once(read):
    with pytest.raises(BadInput, match=r"line 1: unknown booth.*\n.*line 3: unknown door"):
        read("1 station up C\n2 gate\n3 part urgent nobody\n")


def test_a_part_can_be_named_once_its_list_is_injected(read):
    happenings = read('1 inject "more parts.csv"\n2 part urgent M1\n')
    assert [(it.cycle, it.text) for it in happenings] == [(1, "inject more parts.csv"), (2, "part urgent M1")]


def test_stops_are_announced_and_withdrawn(read):
    text = "0 station down A --from 2 --until 3\n0 station down A --from 5 --cycles 9\n1 station up A --from 7\n"
    desk = desk_for("lookahead", SHOP)
    assert play(desk, several(3, "A"), read(text)).skipped == []
    assert sorted(cycle for _, cycle in places(desk).values()) == [1, 4, 5]


def test_a_stop_is_judged_from_the_cycle_of_its_line(read):
    with pytest.raises(BadInput, match=r"line 1: that stop .* cycle 21 is in progress"):
        read("20 station down A --until 10\n")
    assert len(read("".join(f"{n} station down A --from {n + 2} --cycles 1\n" for n in range(0, 450, 3)))) == 150


def test_too_many_parts_are_refused_before_any_is_put_on_a_line(read, tmp_path, monkeypatch):
    (tmp_path / "many.csv").write_text("width,height,quantity\n500,700,100000\n")
    monkeypatch.delattr("coordinator.experiments.event_file.operators_desk")
    with pytest.raises(BadInput, match=r"line 2: a shift has at most 200,000 doors.*this makes 200,006$"):
        read("1 inject many.csv\n" * 40)


@pytest.mark.parametrize(("encoding", "warnings"), [("utf-8", 0), ("cp1252", 1)])
def test_a_guessed_encoding_is_named(tmp_path, encoding, warnings):
    (tmp_path / "shift.txt").write_bytes("1 gate # für Müller\n".encode(encoding))
    told = read_events(tmp_path / "shift.txt", SHOP, PARTS, ReadOptions())[1]
    assert len(told) == warnings and all("read as cp1252" in warning for warning in told)
