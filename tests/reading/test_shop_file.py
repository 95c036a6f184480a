import pytest

from blackboard.errors import BadInput
from blackboard.stored.shop import Shop, Workstation
from coordinator.reading.shop_file import parse_shop, read_shop

FULL = """\
[line]
buffer = 8
gate_every = 4
cycle_seconds = 90
lease_seconds = 2.5
[tools]
Gun = 2
Brush = 0
[operations]
primer = []
gloss = ["gun"]
[columns]
width = "Dim B"
quantity = 5
[workstations."Süd"]
width = [80, 650.5]
height = [0, 2400]
rotate = true
operations = ["Gloss"]
tools = { GLOSS = ["Brush"] }
[workstations.Nord]
"""
EXPECTED = Shop(
    workstations={
        "Süd": Workstation(
            width=(80, 650.5), height=(0, 2400), rotate=True, operations=("gloss",), tools={"gloss": ("Brush",)}
        ),
        "Nord": Workstation(),
    },
    tools={"Gun": 2, "Brush": 0},
    operations={"primer": (), "gloss": ("Gun",)},
    buffer=8,
    gate_every=4,
    cycle_seconds=90,
    lease_seconds=2.5,
    columns={"width": "Dim B", "quantity": "5"},
)


def refusal(text):
    with pytest.raises(BadInput) as caught:
        parse_shop(text.encode(), "shop.toml")
    return str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_key_in_any_encoding(encoding, line_end):
    shop = parse_shop(FULL.replace("\n", line_end).encode(encoding), "shop.toml")
    assert shop == EXPECTED
    assert list(shop.workstations) == ["Süd", "Nord"]


def test_one_empty_workstation_is_enough(tmp_path):
    with pytest.raises(BadInput, match="cannot be read"):
        read_shop(tmp_path)
    (tmp_path / "shop.toml").write_text("[workstations.W1]")
    assert read_shop(tmp_path / "shop.toml") == Shop(workstations={"W1": Workstation()})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("buffer = 8", "buffer = ", "line 2"),
        ("buffer = 8", "bufer = 8", "line: unknown key 'bufer'; did you mean 'buffer'?"),
        ("[line]", "[lines]", "top level: unknown key 'lines'; did you mean 'line'?"),
        ("[line]", "", "buffer: belongs in the [line] table"),
        ("buffer = 8", "buffer = true", "line.buffer: expected a whole number"),
        ("buffer = 8", "buffer = 0", "line.buffer: expected a whole number from 1"),
        ("buffer = 8", "buffer = 3", "line.gate_every: 4 is more than the buffer of 3"),
        ("buffer = 8\ngate_every = 4", "buffer = 3", "5 (the default) is more"),
        ("= 90", "= 0", "line.cycle_seconds: expected a number of seconds above 0"),
        ("= 2.5", "= nan", "line.lease_seconds: expected"),
        ("Gun = 2", "Gun = -1", "tools.Gun: expected a whole number from 0"),
        ("Gun = 2", "Gun = 1.5", "tools.Gun: expected a whole number"),
        ("Brush = 0", "Brush = 0\nGUN = 1", "'Gun' and 'GUN' differ only in case"),
        ('["gun"]', '["guns"]', "operations.gloss: unknown tool 'guns'; did you mean 'Gun'?"),
        ('["gun"]', '["gun", "Gun"]', "'Gun' is listed twice"),
        ('["gun"]', '"gun"', "operations.gloss: expected a list of names"),
        ('["Gloss"]', '["glos"]', "workstations.Süd.operations: unknown operation 'glos'"),
        ("GLOSS =", "wax =", "workstations.Süd.tools: unknown operation 'wax'"),
        ("[80, 650.5]", "[650, 80]", "workstations.Süd.width: expected a least size"),
        ("[80, 650.5]", "[-1, 80]", "workstations.Süd.width: expected a least size"),
        ("[80, 650.5]", "650", "like [100, 600], not 650"),
        ("[80, 650.5]", "[80, inf]", "like [100, 600]"),
        ("rotate = true", 'rotate = "no"', 'rotate: expected true or false, not "no"'),
        ("rotate", "rotat", "did you mean 'rotate'?"),
        ("quantity = 5", "quantity = 0", "columns.quantity: expected a header"),
        ("Nord", '"süd"', "differ only in case"),
        ("Nord", f'"{"ü" * 31}"', "longer than 60 bytes"),
        ("Nord", r'"a\tb"', "control character"),
        ("Nord", '" "', "must have 1 to"),
        ("[workstations.Nord]", "[[workstations.Nord]]", "expected a table like [workstations.Nord]"),
        ('"Dim B"', "“Dim B”", "plain quotation marks"),
        pytest.param(FULL, "", "needs at least one", id="empty"),
    ],
)
def test_a_fault_is_named_with_its_place(old, new, message):
    said = refusal(FULL.replace(old, new))
    assert said.startswith("shop.toml")
    assert message in said


def test_all_faults_are_listed_at_once():
    assert len(refusal(FULL.replace("= 90", "= -1").replace("rotate", "turn")).splitlines()) == 2


def test_a_code_page_that_garbles_names_is_refused_but_comments_do_not_matter():
    assert parse_shop("# mała\n[workstations.W1]".encode("cp1250"), "shop.toml").workstations.keys() == {"W1"}
    with pytest.raises(BadInput, match="save the file as UTF-8"):
        parse_shop('[workstations."Mała"]'.encode("cp1250"), "shop.toml")


def test_no_break_spaces_are_spaces():
    assert parse_shop(FULL.replace(" ", "\xa0").encode(), "shop.toml") == EXPECTED


def test_a_part_list_in_the_place_of_the_shop_gets_a_hint():
    with pytest.raises(BadInput, match="give the shop file first"):
        parse_shop(b"width,height\n1,2\n", "parts.csv")
