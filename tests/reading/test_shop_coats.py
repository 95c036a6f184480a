import pytest

from coordinator.reading.shop_doubts import doubt_shop
from coordinator.reading.shop_file import parse_shop
from tests.reading import helpers
from tests.reading.test_shop_file import refusal

COATS = """\
[line]
cycle_seconds = 120
rack = 250
margin = 20
[operations]
primer = []
clear = []
matt-white = []
gloss-red = []
[finishes]
Matt-White = ["Primer", "primer", "matt-white"]
"gloss-*" = ["primer", "*", "clear"]
oak-natural = ["clear", "clear"]
"stain-*" = ["clear"]
[drying]
PRIMER = 45
"gloss-*" = 240.5
[workstations.W3]
area_per_cycle = 0.35
[workstations.W3.cycles]
"gloss-*" = 2
Clear = 3
"""
SHOP = parse_shop(COATS.encode(), "shop.toml")


def test_every_key_in_the_shops_spelling():
    assert (SHOP.rack, SHOP.margin) == (250, 20)
    assert SHOP.coats_of("matt-white") == ("primer", "primer", "matt-white")
    assert SHOP.coats_of("gloss-red") == ("primer", "gloss-red", "clear")
    assert SHOP.drying == {"primer": 45, "gloss-*": 240.5}
    assert SHOP.workstations["W3"].area_per_cycle == 0.35
    assert SHOP.workstations["W3"].cycles == {"gloss-*": 2, "clear": 3}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rack = 250", "rack = 0", "line.rack: expected a whole number from 1"),
        ("margin = 20", "margin = -1", "line.margin: expected a whole number from 0"),
        ('"Primer"', '"primr"', "finishes.Matt-White: unknown coat 'primr'; did you mean 'primer'?"),
        ('"Primer"', '"oak-natural"', "unknown coat 'oak-natural': it is a finish"),
        ('"Primer"', '"gloss-*"', "the coat 'gloss-*' is a pattern"),
        ('["clear", "clear"]', "[]", "finishes.oak-natural: the finish is empty"),
        ('["clear", "clear"]', '"clear"', "finishes.oak-natural: expected a list of coats"),
        ('["clear", "clear"]', '["clear", "*"]', "finishes.oak-natural: unknown operation 'oak-natural'"),
        ('["clear", "clear"]', str(["clear"] * 51), "51 coats are more than the limit of 50"),
        ('"gloss-*" = ["', '"satin-*" = ["', "finishes.satin-*: no operation matches 'satin-*'"),
        ("cycle_seconds = 120", "", "drying: needs the length of a cycle"),
        ("PRIMER = 45", "oil = 45", "drying.oil: unknown operation 'oil'"),
        ("PRIMER = 45", "primer = -1", "drying.primer: expected a number of minutes from 0"),
        ("PRIMER = 45", "primer = 86401", "to 86,400 (60 days)"),
        ('"gloss-*" = 240.5', '"satin-*" = 1', "drying.satin-*: no operation matches"),
        ("= 0.35", "= 0", "workstations.W3.area_per_cycle: expected a number of square metres above 0"),
        ("Clear = 3", "clear = 0", "workstations.W3.cycles.clear: expected a whole number from 1 to 10,000"),
        ("Clear = 3", "clear = 10001", "from 1 to 10,000"),
        ("Clear = 3", '"oil*" = 3', "workstations.W3.cycles.oil*: no operation matches"),
    ],
)
def test_a_fault_is_named_with_its_key_and_cause(old, new, message):
    (said,) = refusal(COATS.replace(old, new)).splitlines()
    assert message in said


def test_a_drying_time_for_a_finish_that_is_no_coat_earns_a_warning():
    text = """line.cycle_seconds = 60
    workstations.W1 = {}
    finishes = { white = ["primer", "top"], red = ["primer", "*"], "oil*" = ["oil"], "stain-*" = ["clear"] }
    drying = { White = 45, red = 45, "oil*" = 45, primer = 45, "stain-*" = 45 }"""
    assert doubt_shop(parse_shop(text.encode(), "shop")) == [
        f"drying.{name}: this is a finish, but drying goes by the coat; give the time to one, such as {coat!r}"
        for name, coat in (("White", "top"), ("stain-*", "clear"))
    ]
    assert doubt_shop(SHOP) == []


def test_the_limits_themselves_are_accepted():
    operations = "\n".join(f"colour-{number} = []" for number in range(2000))
    text = COATS.replace("[finishes]", f"{operations}\n[finishes]").replace("= 45", "= 86400")
    shop = parse_shop(text.replace('["clear", "clear"]', str(["clear"] * 50)).encode(), "shop.toml")
    assert (len(shop.operations), len(shop.coats_of("oak-natural"))) == (2004, 50)


@pytest.mark.parametrize(
    ("written", "finish"),
    [
        ("matt-white", "matt-white"),
        ("Oak Natural", "oak-natural"),
        ("Gloss Red", "gloss-red"),
        ("stain-walnut", "stain-walnut"),
        ("Stain Dark Oak", "stain-dark-oak"),
    ],
)
def test_a_part_list_may_name_a_finish(written, finish):
    assert helpers.read(f"width,height,operation\n400,700,{written}", SHOP).parts[0].opn_type == finish


def test_a_finish_whose_own_coat_is_no_operation_is_refused():
    assert "unknown operation 'gloss-green'" in helpers.refusal("w,h,operation\n400,700,gloss-green", shop=SHOP)


@pytest.mark.parametrize("area", ["0.0001", "1e-320"])
def test_a_coat_beyond_the_limit_refuses_the_list(area):
    slow = COATS.replace("0.35", area)
    doors = "id,width,height,operation\nA,400,700,oak-natural\nB,500,700,oak-natural"
    said = helpers.refusal(doors, shop=parse_shop(slow.encode(), "shop"))
    assert "'clear' on door 'B' (500 x 700 mm) would take more than the limit of 10,000 cycles on W3" in said


def test_a_door_that_the_slow_workstation_does_not_take_is_accepted():
    shop = parse_shop(COATS.replace("0.35", "0.0001\nwidth = [0, 450]").encode(), "shop")
    assert len(helpers.read("width,height,operation\n400,700,oak-natural\n500,700,oak-natural", shop).parts) == 2
