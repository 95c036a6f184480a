# ruff: noqa: RUF001
import json

import pytest
from msgspec.structs import replace

from tests.reading.helpers import SHOP, read, refusal, sizes, unread, warnings, xlsx

DOOR = [(396, 716)]


@pytest.mark.parametrize(
    "header",
    [
        *("Width (W);Height (H)", "Breite (B);Höhe (H)", "Width (X);Length (Y)", "Width [A] mm;Length [B] mm"),
        *("W (width);H (height)", "Breite / Width;Höhe / Height", "宽度 Width;高度 Height", "En (mm);Boy (mm)"),
    ],
)
def test_a_size_may_be_named_twice(header):
    assert sizes(f"{header}\n396;716") == DOOR


@pytest.mark.parametrize(
    ("text", "thickness"),
    [
        ("Length,Width,Height\n716,396,19", "Height"),
        ("Length;Width;Height\n716,000;396,000;19,000", "Height"),
        ("Length,Width,Height\n716,396,0", "Height"),
        ("L,W,H\n716,396,19", "H"),
        ("Länge (cm);Breite (cm);Höhe (mm)\n71,6;39,6;19", "Höhe (mm)"),
        ("Length;Width;Height\ncm;cm;cm\n71,6;39,6;1,9", "Height"),
        ("Length,Width,Height\n396,19,716", "Width"),
        ("Width,Height,Depth\n18,716,396", "Width"),
    ],
)
def test_the_thin_one_of_three_sides_is_the_thickness(text, thickness):
    assert sizes(text) == DOOR
    assert warnings(text).startswith(f"list: {thickness!r}")
    assert "is taken as the thickness" in warnings(text)


def test_a_thickness_in_inches():
    assert sizes("Length,Width,Height\n30,15 1/2,3/4", unit="in") == [(393.7, 762)]


def test_the_thickness_may_change_its_column_from_row_to_row():
    text = "Length,Width,Height\n716,396,19\n716,15,19\n19,396,716\n396,19,716"
    assert sizes(text) == [(396, 716), (15, 716), (396, 716), (396, 716)]
    assert "line 4: 'Length' (column 1) is taken as the thickness" in warnings(text)


def test_a_true_height_stays_the_height():
    text = "Length,Width,Height\n2224,396,716\n2624,596,716\n1272,596,40"
    assert sizes(text) == [(396, 716), (596, 716), (596, 40)]
    assert "--column height=1" in warnings(text)
    assert read("Width,Height,Depth\n396,716,19\n596,40,19").warnings == [unread("'Depth'")]
    assert sizes("Length,Width,Height\n716,396,19", columns={"height": "Height"}) == [(396, 19)]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Size (W x H)", "396 x 716"),
        ("Size (H x W)", "716X396"),
        ("Size", "716H x 396W"),
        ("Size (H x W)", "W396 x H716 x T19 mm"),
        ("WxH", "396×716×19"),
        ("Width x Height (cm)", "39,6*71,6"),
        ("W x H", "39,6 x 71,6 cm"),
        ("Dimensions (T x W x L)", "19 x 396 x 716"),
        ("L x W x T", "716 mm x 396 mm"),
        ("Maße (LxBxH)", "716x396x19"),
        ("Fertigmaß BxHxT", "396x716x19"),
        ("Misure (L x H)", "396 x 716"),
        ("Размер (ВхШ), мм", "716х396"),
        ("尺寸(高*宽)", "716*396"),
    ],
)
def test_the_header_gives_the_order_of_sizes_in_one_cell(title, cell):
    found = read(f"Name;{title}\nDoor;{cell}")
    assert ([part.part_dim for part in found.parts], found.warnings) == (DOOR, [])
    assert found.understood.columns["size"] == f"{title!r} (column 2)"


def test_an_assumed_order_is_reported_and_can_be_turned():
    text = "Size,Qty\nWall unit\n19 x 396 x 716,1\nSize,Qty\nTotal,1"
    assert sizes(text) == DOOR
    assert "is read as width x height; if it is the height, add --sizes hxw" in warnings(text)
    assert sizes(text, sizes="hxw") == [(716, 396)]
    assert "--sizes" not in warnings(text, sizes="wxh")


def test_inches_in_one_cell():
    assert sizes('Name;W x H\nDoor;15 1/2 x 30"') == [(393.7, 762)]


@pytest.mark.parametrize("cell", ["396", "396 x", "big", "396 x tall", "1 x 2 x 3 x 4"])
def test_a_cell_without_both_sizes_is_refused(cell):
    assert "line 3: the" in refusal(f"Name,Size\nDoor,396x716\nFront,{cell}")


def test_a_size_column_can_be_mapped():
    assert sizes("Door;396x716", columns={"size": "2"}) == DOOR
    assert sizes(xlsx({"S": [["Name", "Blank"], ["Door", "396x716"]]}), columns={"size": "blank"}) == DOOR
    shop = replace(SHOP, columns={"size": "2"})
    assert sizes("Door;396x716", shop=shop) == sizes("width;height\n396;716", shop=shop) == DOOR
    assert "cannot both be mapped" in refusal("a,b\n396x716,5", columns={"size": "a", "width": "b"})


def test_two_columns_win_over_one_and_over_the_boards_size_above():
    assert sizes("Size,600x720\nSheet size,W,H\n2800x2070,396,716") == DOOR
    assert sizes("Size,Width,Height\n400x720,396,716") == DOOR
    assert sizes("Material,Size\nMDF,2800x2070\n\nName,Width,Height\nDoor,396,716") == DOOR


@pytest.mark.parametrize(
    "item",
    [
        {"size": {"width": 396, "height": 716}, "material": {"width": 2070, "height": 2800}},
        {"dimensions": {"w": 39.6, "h": 71.6, "unit": "cm"}},
        {"dimensions_mm": {"length": 716, "width": 396, "height": 19}},
        {"cut": {"width": 400, "length": 720}, "finished": {"width": 396, "length": 716}},
        {"size": [396, 716]},
        {"size": "396x716"},
        {"width": {"value": 0.396, "unit": "m"}, "height": {"value": 716}},
        {"width": 396, "length": 716, "size": {"width": 400, "height": 720}},
    ],
)
def test_sizes_nested_in_json(item):
    assert sizes(json.dumps([item])) == sizes(json.dumps({"project": {"parts": [item]}})) == DOOR


def test_nested_keys_of_other_names_are_listed_and_can_be_mapped():
    text = '[{"box": {"a": 396, "b": 716}}]'
    assert "1 'box.a', 2 'box.b'" in refusal(text)
    assert sizes(text, columns={"width": "box.a", "height": "box.b"}) == DOOR
