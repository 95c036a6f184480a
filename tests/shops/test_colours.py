import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blackboard.errors import BadInput
from coordinator.reading.part_list import parse_part_list
from coordinator.reading.shop_file import parse_shop
from coordinator.shops.colours import with_colour
from tests.shops.any_shop import shops

SHOP = parse_shop(
    b"""
    line = { cycle_seconds = 60 }
    operations = { primer = [], clear = [], gloss-red = [], oak-stain = [], white = [] }
    finishes = { "gloss-*" = ["primer", "*", "clear"], rustic = ["oak-stain", "clear"] }
    drying = { "gloss-*" = 240, oak-stain = 30 }
    workstations = { A = {} }
    """,
    "shop.toml",
)


@settings(max_examples=40)
@given(shops(), st.data())
def test_a_new_colour_is_painted_as_its_model_and_the_others_as_before(shop, data):
    plain = [name for name in shop.operations if name in shop.coats_of(name)]
    if not plain or with_colour(shop, "teal-5", None) is None:
        return
    like = data.draw(st.sampled_from(plain))
    new = with_colour(shop, "teal-5", like).shop

    def model(name):
        return like if name == "teal-5" else name

    for name in new.operations:
        assert new.drying_minutes(name) == shop.drying_minutes(model(name))
        assert tuple(map(model, new.coats_of(name))) == shop.coats_of(model(name))
        for booth, workstation in new.workstations.items():
            assert workstation.offers(name) == shop.workstations[booth].offers(model(name))
            assert new.tools_for(booth, name) == shop.tools_for(booth, model(name))
            assert workstation.cycles_for(1, 1, name) == shop.workstations[booth].cycles_for(1, 1, model(name))
        for other in new.operations:
            if model(name) != model(other):
                assert new.changeover_cycles(name, other) == shop.changeover_cycles(model(name), model(other))


def test_it_is_spelled_in_the_shops_way_so_that_patterns_need_no_copy():
    added = with_colour(SHOP, "Gloss Teal", "Gloss Red")
    assert (added.name, added.like) == ("gloss-teal", "gloss-red")
    assert (added.shop.finishes, added.shop.drying) == (SHOP.finishes, SHOP.drying)
    parts = parse_part_list(b"width,height,operation\n500,700,Gloss Teal", "list", added.shop).parts
    assert added.shop.coats_of(parts[0].opn_type) == ("primer", "gloss-teal", "clear")


def test_like_a_finish_it_replaces_the_coat_that_gives_the_colour():
    shop = with_colour(SHOP, "walnut", "rustic").shop
    assert (shop.coats_of("walnut"), shop.drying_minutes("walnut")) == (("walnut", "clear"), 30)


def test_a_known_colour_is_not_added_and_an_unknown_model_is_refused():
    assert with_colour(SHOP, "WHITE", "rustic") is None
    with pytest.raises(BadInput, match="did you mean 'white'"):
        with_colour(SHOP, "teal", "whit")
    with pytest.raises(BadInput, match="hold a \\*"):
        with_colour(SHOP, "teal-*", "white")
