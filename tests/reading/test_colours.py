import pytest

from coordinator.reading.shop_file import parse_shop
from coordinator.reading.understood import UnknownOperation, UnknownOperations
from coordinator.reading.vocabulary import LANGUAGES
from tests.reading.helpers import read, refusal, unread


def shop_with(*operations, more=""):
    listed = "".join(f'"{name}" = []\n' for name in operations)
    return parse_shop(f"[operations]\n{listed}[workstations.W1]\n{more}".encode(), "shop")


ANY = shop_with()
PAINTS = shop_with("matt-white", "gloss-white", "matt-black", "primer", "RAL 9010")


def listed(header, *rows):
    return "\n".join([f"width,height,{header}", *(f"400,700,{row}" for row in rows)])


def operations(text, shop, **options):
    return [part.opn_type for part in read(text, shop, **options).parts]


@pytest.mark.parametrize(
    "header",
    [
        *("Colour", "COLOR", "RAL", "Farbe", "Colore", "Kolor", "Цвет", "Couleur", "Kleur", "Färg", "Cor", "Barva"),
        *("Колір", "Szín", "Renk", "颜色", "RAL code", "RAL-Nr.", "PaintColour", "Colour (RAL)", "Finish/Colour"),
    ],
)
def test_the_colour_is_the_operation(header):
    found = read(listed(header, "White", "Black", "WHITE"), ANY)
    assert ([part.opn_type for part in found.parts], found.warnings) == (["White", "Black", "White"], [])


def test_a_column_that_says_only_whether_to_paint_holds_no_colour():
    assert read(listed("Paint", "yes", "no"), ANY).warnings == [unread("'Paint'")]


def test_every_language_has_a_word_for_it():
    assert all(language.words["colour"] for language in LANGUAGES.values())


@pytest.mark.parametrize("header", ["Edge colour", "Carcass colour", "Colour price"])
def test_the_colour_of_something_else_is_not_read(header):
    assert read(listed(header, "White"), ANY).warnings == [unread(repr(header))]


@pytest.mark.parametrize(
    ("header", "rows", "shop", "expected"),
    [
        ("Finish,Colour", ["Matt,White", "Gloss,White", ",Red"], ANY, ["Matt-White", "Gloss-White", "Red"]),
        ("Colour,Finish", ["White,Matt", "white,GLOSS"], PAINTS, ["matt-white", "gloss-white"]),
        (
            "Finish,Colour",
            ["primer,", "Matt white,White", "Matt,Matt Black"],
            PAINTS,
            ["primer", "matt-white", "matt-black"],
        ),
        ("Colour,RAL", ["White,9010", "White,9016"], ANY, ["White-9010", "White-9016"]),
        ("Colour,RAL", ["Pure white,9010"], PAINTS, ["RAL 9010"]),
        ("RAL", ["9010", "ral9010", "9010.0"], PAINTS, ["RAL 9010"] * 3),
        ("operation", ["Matt White", "MATT_WHITE", "MattWhite", '"White, matt"'], PAINTS, ["matt-white"] * 4),
    ],
)
def test_a_finish_and_a_colour_make_one_operation(header, rows, shop, expected):
    found = read(listed(header, *rows), shop)
    assert ([part.opn_type for part in found.parts], found.warnings) == (expected, [])


def test_names_that_the_shop_tells_apart_stay_apart():
    shop = shop_with("a-b", "a b", "tone 1.5", "tone 15", "red+", "red")
    assert operations(listed("operation", "A-B", "A B", "Tone 1-5", "tone15", "Red+"), shop) == [*shop.operations][:5]
    assert "unknown operation 'a_b'" in refusal(listed("operation", "a_b"), shop=shop)


def test_a_colour_that_the_shop_lacks_is_a_warning_with_its_doors():
    found = read(listed("qty,Colour", "1,Matt White", "2,Matt Blue", "3,matt blue", "1,Oak"), PAINTS)
    assert [part.opn_type for part in found.parts] == ["matt-white", *[""] * 6]
    assert found.unknown == (
        UnknownOperation(name="Matt Blue", doors=5, nearest="matt-black"),
        UnknownOperation(name="Oak", doors=1, nearest=None),
    )
    (warning,) = found.warnings
    assert "'Matt Blue' (5 doors; is it 'matt-black'?), 'Oak' (1 door)" in warning
    assert "--column operation=Finish+Colour" in warning


@pytest.mark.parametrize("shop", [PAINTS, shop_with(more='operations = ["primer"]')])
def test_an_operation_that_the_shop_has_is_kept_beside_a_colour_that_it_lacks(shop):
    found = read(listed("Operation,Colour", "primer,Grey"), shop)
    assert found.parts[0].opn_type == "primer"
    assert "no operation for 'primer-Grey'" in found.warnings[0]
    assert operations(listed("Colour", "Grey"), shop, operation="primer") == ["primer"]


def test_an_unknown_finish_refuses_the_list_and_comes_as_data():
    with pytest.raises(UnknownOperations) as caught:
        read(listed("qty,Finish,Colour", "2,Matt,Blue", "1,Matt,White", "4,MATT,blue", "0,Matt,Pink"), PAINTS)
    assert caught.value.unknown == (UnknownOperation(name="Matt-Blue", doors=6, nearest="matt-black"),)
    assert "line 2: unknown operation 'Matt-Blue'; did you mean 'matt-black'? (column 4 and column 5)" in str(
        caught.value
    )


def test_the_doors_are_counted_beyond_the_limit_of_faults():
    with pytest.raises(UnknownOperations) as caught:
        read(listed("operation", *["teal"] * 10_050), PAINTS)
    assert caught.value.unknown[0].doors == 10_050


@pytest.mark.parametrize("wanted", ["Sheen+Tone", "sheen + tone", "3+4", "Tone+3"])
def test_the_flag_joins_columns(wanted):
    found = read(listed("Sheen,Tone", "Matt,White", "primer,"), PAINTS, columns={"operation": wanted})
    assert ([part.opn_type for part in found.parts], found.warnings) == (["matt-white", "primer"], [])


def test_the_flag_says_all_of_the_operation():
    text = listed("Finish,Colour,A+B", "Matt,White,oil")
    assert operations(text, ANY, columns={"operation": "Finish+Colour"}) == ["Matt-White"]
    assert operations(text, ANY, columns={"operation": "Finish"}) == ["Matt"]
    assert operations(text, ANY, columns={"operation": "A+B"}) == ["oil"]
    assert operations(text, ANY, columns={"operation": ""}, operation="wax") == ["wax"]
    assert operations(text, ANY, columns={"colour": ""}) == ["Matt"]
    assert operations(text, shop_with(more='[columns]\noperation = "Colour+Finish"')) == ["White-Matt"]
    assert "unknown column 'Color'; did you mean 'Colour'?" in refusal(text, columns={"operation": "Finish+Color"})


def test_a_shop_that_lists_no_operations_lends_its_spelling():
    shop = shop_with(more='[finishes]\n"gloss-*" = ["primer", "*"]\noak-natural = ["clear"]')
    assert operations(listed("Finish,Colour", "Gloss,Deep Red", "Oak,Natural"), shop) == [
        "gloss-deep-red",
        "oak-natural",
    ]
