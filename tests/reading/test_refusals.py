import pytest

from tests.reading.helpers import refusal, sizes

TABLE = "Teil;Dim A;Dim B;Wieviel\nTür;716;396;4\nFront;140;396;2\n"
COLUMNS = "1 'Teil', 2 'Dim A', 3 'Dim B', 4 'Wieviel'"


@pytest.mark.parametrize(
    ("above", "below"),
    [("", ""), ("Order 55\n", ""), ("Name;Rossi;Order;55\nDue;soon;Unit;mm\n", ""), ("", "Quantity;6\nName;Rossi")],
)
def test_the_columns_listed_are_those_of_the_likely_header(above, below):
    said = refusal(above + TABLE + below)
    assert said.startswith(f"list, line {above.count(chr(10)) + 1}: no header names the width or the height")
    assert said.endswith(f"--column quantity=COLUMN if the rows have one, with a name or a position from: {COLUMNS}")


def test_the_flags_that_a_refusal_asks_for_work_below_a_title():
    assert sizes("Customer;Rossi;Kitchen\n" + TABLE, columns={"height": "2", "width": "3"}) == [(396, 716), (396, 140)]


def test_only_what_is_missing_is_asked_for():
    said = refusal("Order 55\n" + TABLE, columns={"width": "Dim B", "quantity": "4"})
    assert "line 2: no header names the height. Add --column height=COLUMN, with" in said


def test_without_a_header_only_positions_are_offered():
    assert "with a position from: 1 'Door', 2 '716'" in refusal("Kitchen\nDoor;716;396\nFront;140;396")


def test_a_column_of_numbers_is_listed_even_without_a_name():
    assert "2 'Dimensions', 4 (no name), 5 'Qty'" in refusal("Name,Dimensions,,,Qty\nDoor,396,x,716,2")


def test_sizes_in_one_cell_get_their_own_flag():
    said = refusal("Name,Blank,Qty\nDoor,396x716,2")
    assert "--column size=2" in said
    assert "--column width" not in said


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Name,Length\nRail,716", "no two columns of numbers"),
        ("Dear all, the doors\nare late, sorry", "no two columns of numbers"),
        ("name width height\nDoor 396 716", "not split into cells"),
        ("note\n" * 120 + "width,height\n396,716", "line 121: this header lies beyond the limit of the first 100 rows"),
    ],
)
def test_no_flag_is_offered_where_none_can_help(text, cause):
    assert cause in refusal(text)
    assert "--" not in refusal(text)


def test_the_unit_flag_is_not_offered_against_the_files_own_unit():
    assert "--unit" not in refusal("width (mm),height\n12 1/4,716")


def test_a_header_far_to_the_right_names_the_limit():
    text = "," * 500 + "width,height\n" + "," * 500 + "396,716"
    assert "first 500 columns" in refusal(text)
    assert sizes(text, columns={"width": "width", "height": "height"}) == [(396, 716)]


@pytest.mark.parametrize(("options", "page"), [({}, "cp1252"), ({"encoding": "cp1251"}, "cp1251")])
def test_a_garbled_header_names_the_encoding(options, page):
    said = refusal("Πλάτος;Ύψος\n396;716".encode("cp1253"), **options)
    assert f"read as {page}" in said
    assert "--encoding" in said


def test_the_same_fault_in_many_rows_is_given_once_with_a_count():
    rows = "".join(f"{10 + row} 1/2,30,\n" for row in range(300))
    fraction, urgent = refusal(f"width,height,urgent\n{rows}396,716,soon").splitlines()
    assert fraction.startswith("list, line 2: the width '10 1/2' is a fraction")
    assert "(in 300 lines: also 3 '11 1/2', 4 '12 1/2'," in fraction
    assert urgent.startswith("list, line 302: urgent is 'soon'")


def test_a_rare_value_is_not_hidden_behind_a_common_one():
    assert "52 'chrome'" in refusal("w,h,operation\n" + "396,716,oil\n" * 50 + "396,716,chrome")
