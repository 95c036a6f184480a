import pytest

from tests.reading.helpers import read, refusal, sizes, warnings

PARTS = "Name,Width,Height,Qty\nDoor,396,716,1\n"
DOOR, FRONT = (396, 716), (596, 140)


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize(
    "table",
    [
        "Sheet,Width,Height,Area\nBoard 1,2800,2070,5796000",
        "Material,Width,Height,Qty\nMDF,2800,2070,3",
        "Panel,Width,Height,Qty\nBoard 1,2800,2070,3",
        "Stock sheets\nName,Width,Height,Qty\nMDF,2800,2070,3",
        "Length,Width,Qty,Price,Supplier\n2800,2070,3,41,Any",
        "Material,Sheets,Area\nMDF,3,17.4",
        "Fitting,Count,Price\nHinge,24,3.5",
        "Summary\nSheets used,3\nWaste,12%",
        "Sheets used\nSheet 1,2800,2070,3",
        "Item,Width,Height,Qty\nMDF 19,2800,2070,3",
        "Platte,Breite,Länge,Anzahl\nMDF,2800,2070,3",
    ],
)
def test_reading_stops_at_a_second_table(table, gap):
    found = read(PARTS + gap + table)
    assert [part.part_dim for part in found.parts] == [DOOR]
    (warning,) = found.warnings
    assert warning.startswith(f"list, line {3 + len(gap)}: a second table begins")


@pytest.mark.parametrize(
    "between",
    [
        "Name,Width,Height,Qty",
        "Drawer,Width,Height,Qty",
        "Sheet 2\nName,Width,Height,Qty",
        "Total\nName,Width,Height,Qty",
        "Boards",
        "Material,Sheets,Area\nMDF,3,17.4\n\nName,Width,Height,Qty",
    ],
)
def test_more_parts_below_are_not_lost(between):
    assert sizes(f"{PARTS}\n{between}\nFront,596,140,1") == [DOOR, FRONT]


def test_a_table_under_unknown_words_must_stand_apart():
    assert sizes(f"{PARTS}\nKind,Used,Left\nMDF,3,17.4") == [DOOR]
    assert "line 3: the width 'Used'" in refusal(f"{PARTS}Kind,Used,Left\nMDF,3,17.4")


def test_more_parts_in_another_order_of_columns_are_refused_rather_than_lost():
    assert "line 4: the header comes again in another order" in refusal(
        f"{PARTS}\nName,Height,Width,Qty\nFront,140,596,1"
    )


def test_a_part_with_words_for_sizes_is_no_header():
    assert "line 4: the width 'tbd'" in refusal(f"{PARTS}\nPanel,tbd,tbd,\nFront,596,140,1")


def test_a_wordy_heading_over_more_parts_is_refused_rather_than_ending_the_list():
    assert "line 4: the width 'Material'" in refusal(f"{PARTS}\nDrawers,Material,Oak\nFront,596,140,1")


def test_boards_above_the_parts_are_passed_over():
    text = f"Sheet,Width,Height\nMDF,2800,2070\n\n{PARTS}"
    assert sizes(text) == [DOOR]
    assert "line 1: this table is not read" in warnings(text)


def test_parts_may_begin_with_their_material():
    header = "Material,Width,Height\n"
    assert sizes(f"{header}MDF,396,716\n{header}Oak,596,140") == [DOOR, FRONT]
    assert sizes(f"{header}MDF,396,716\n\nName,Length,Width\nMDF,2800,2070") == [DOOR]
