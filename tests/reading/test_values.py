import pytest

from blackboard.stored.shop import Shop, Workstation
from tests.reading.helpers import read, refusal, sizes


def with_width(cell, other="716"):
    return f"width;height\n{cell};{other}"


def with_column(title, cell):
    return f"width;height;{title}\n396;716;{cell}"


@pytest.mark.parametrize(
    ("cell", "millimetres"),
    [
        ("396,5", 396.5),
        ("0396", 396),
        ("396.000", 396),
        ("3.96E+02", 396),
        ('="396"', 396),
        ("~ 396 mm", 396),
        ("39,6CM", 396),
        ("1.196 m", 1196),
        ("0,396m", 396),
        ("1 196", 1196),
        ("1\u00a0196,5", 1196.5),
        ("1’196", 1196),
        ("1.196,5", 1196.5),
        ("1,196.5", 1196.5),
        ('12"', 304.8),
        ("12.125 in", 307.975),
        ('12 1/4"', 311.15),
        ("12-1/4 in", 311.15),
        ("12¼”", 311.15),
        ("12 1/4''", 311.15),
        ('3/4"', 19.05),
        ("2'", 609.6),
        ("2 ft 3 in", 685.8),
        ("2'-3 1/2\"", 698.5),
        ("~ 2' 1/2\"", 622.3),
        ("2'3", 685.8),
    ],
)
def test_sizes(cell, millimetres):
    assert sizes(with_width(cell)) == [(millimetres, 716)]


@pytest.mark.parametrize(
    "cell",
    ["wide", "396x716", "396/716", '121/4"', '1/0"', "39 6", "1.2.3", "1,19,6", "396 kg", "nan", "1_0", "39²", "#REF!"],
)
def test_what_is_no_size_is_refused(cell):
    assert f"line 2: the width {cell!r} is not a size" in refusal(with_width(cell))


def test_bare_fractions_need_inches():
    assert "--unit in" in refusal(with_width("12 1/4", "10"))
    assert sizes(with_width("12 1/4", "10"), unit="in") == sizes('w ("),h (inches)\n12 1/4,10') == [(311.15, 254)]


@pytest.mark.parametrize(
    ("cell", "other", "options", "millimetres"),
    [
        ("1.196", "140,5", {}, 1196),
        ("1,196", "140.5", {}, 1196),
        ("1.196", "140.5", {}, 1.196),
        ("1.196", "716", {"decimal": "comma"}, 1196),
        ("1,196", "716", {"decimal": "point"}, 1196),
        ("1.196", "0.7", {"unit": "m"}, 1196),
    ],
)
def test_the_file_or_a_flag_shows_what_a_point_means(cell, other, options, millimetres):
    assert sizes(with_width(cell, other), **options)[0][0] == millimetres


@pytest.mark.parametrize("text", [with_width("1.196"), with_width("1,196"), with_width("1.196") + "\n140,5;140.5"])
def test_a_point_that_nothing_explains_is_refused(text):
    assert "could be 1196 or 1.196" in refusal(text)
    assert "--decimal" in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "width (m);height\n396 mm;716 mm",
        "width [cm];height (m)\n39,6;0,716",
        "width;height\ncm;cm\n39,6;71,6",
        "width;height;unit\n39,6;71,6;cm",
    ],
)
def test_the_files_own_units_win_over_the_flag(text):
    assert sizes(text, unit="in") == [(396, 716)]


@pytest.mark.parametrize("text", [with_width("39,6", "71,6"), with_width('12"', "120"), "w (cm);h\n39,6;171,6"])
def test_a_unit_that_is_probably_missing_earns_a_warning(text):
    assert "--unit" in read(text).warnings[0]


@pytest.mark.parametrize(("cell", "count"), [("3", 3), ("3,00", 3), ("3 pcs", 3), ("x3", 3), ("1 000", 1000), ("", 1)])
def test_quantities(cell, count):
    assert len(read(with_column("qty", cell)).parts) == count


@pytest.mark.parametrize("cell", ["2,5", "-1", "two", "1.000", "2 boxes"])
def test_a_doubtful_quantity_is_refused(cell):
    assert f"the quantity {cell!r}" in refusal(with_column("qty", cell))


@pytest.mark.parametrize("cell", ["", "No", "0", "FALSE", "nein", "non", "nie", "FAŁSZ", "-"])
def test_ways_to_say_no(cell):
    assert read(with_column("urgent", cell)).parts[0].urgent is False


def test_names_get_the_shops_spelling():
    text = with_column("operation;workstations;start;pin", " gloss  RED;w2 big  booth, W2 w1;w1 ;BIG BOOTH")
    (part,) = read(text).parts
    assert part.opn_type == "Gloss Red"
    assert (part.workstations, part.start, part.pin) == (("W2", "Big Booth", "W1"), "W1", "Big Booth")


@pytest.mark.parametrize(
    ("title", "cell", "cause"),
    [
        ("urgent", "maybe", "neither yes nor no"),
        ("operation", "mat-white", "did you mean 'matt-white'"),
        ("workstations", "W1 W9", "unknown booth 'w9'"),
        ("start", "W9", "unknown booth 'W9'"),
        ("pin", "W1 W2", "unknown booth"),
    ],
)
def test_an_unknown_word_is_refused(title, cell, cause):
    assert cause in refusal(with_column(title, cell))


def test_a_shop_with_no_operations_accepts_any_in_one_spelling():
    shop = Shop(workstations={"W1": Workstation(operations=("Primer",))})
    found = read("w,h,operation\n396,716,Oil\n396,716,OIL\n396,716,primer", shop)
    assert [part.opn_type for part in found.parts] == ["Oil", "Oil", "Primer"]
