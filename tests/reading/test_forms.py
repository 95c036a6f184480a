"""Lists that are more than one plain table: order forms, stock sheets, headers of two rows, and groups in JSON."""

import json

import pytest

from coordinator.reading.orders import with_order
from tests.reading.helpers import read, refusal, sizes, unread, warnings, xlsx, zipped
from tests.reading.test_due_dates import END_OF_5_MARCH, SHOP, shown

TABLE = "Width,Height,Qty\n400,700,2\n"


def promises(found):
    return {(part.order, shown(part.due_at)) for part in found.parts}


@pytest.mark.parametrize(
    "above",
    [
        "Order form\nOrder:,Meyer\nDue date:,2027-03-05\n",
        "Order: Meyer\nDate required: 5.3.2027\n",
        "Customer,Smith,,Job no.,,Meyer\nDate,2027-02-01,,Need by,,2027-03-05\n",
        "Order:,Meyer,Phone:,\nFax:,,Due:,2027-03-05\n",
        "Kunde:,Meyer,Liefertermin:,05.03.2027\n",
        "Order,Delivery date,Phone\nMeyer,2027-03-05,555 0100\n",
        "Order:\nMeyer\nDue:,5 March 2027\nNotes:,none\n",
    ],
)
def test_an_order_form_gives_its_name_and_date_to_every_part(above):
    found = read(f"{above}\n{TABLE}", SHOP)
    assert (promises(found), found.warnings) == ({("Meyer", END_OF_5_MARCH)}, [])


def test_a_form_in_a_workbook_and_beside_a_json_list():
    rows = [["Order", 4711], ["Due", "2027-03-05"], ["Colour", "White"], [], ["Width", "Height"], [400, 700]]
    form = {"order": 4711, "due": "2027-03-05", "colour": "White", "parts": [{"width": 400, "height": 700}]}
    for content in (xlsx({"Form": rows}), json.dumps(form)):
        found = read(content, SHOP)
        assert (promises(found), found.parts[0].opn_type) == ({("4711", END_OF_5_MARCH)}, "White")


@pytest.mark.parametrize("above", ["Order form", "Kitchen 2027", "Order:,,Due date:,", "Time:,14:00"])
def test_a_title_or_an_empty_form_gives_nothing(above):
    found = read(f"{above}\n{TABLE}", SHOP)
    assert (promises(found), found.warnings) == ({("", None)}, [])


def test_what_a_form_leaves_in_doubt_is_a_warning():
    found = read(f"Order:,Meyer\nDate:,2027-03-05\n{TABLE}", SHOP)
    assert promises(found) == {("Meyer", None)}
    assert "'Date:' above the table may be the day of writing" in found.warnings[0]
    assert "--dates" in read(f"Due:,03/04/2027\n{TABLE}", SHOP).warnings[0]
    assert "no operation for 'Oiled'" in warnings(f"Finish:,Oiled\n{TABLE}")


def test_a_column_or_a_flag_counts_for_more_than_the_form():
    assert promises(read("Order:,Meyer\nwidth,height,order\n400,700,K7", SHOP)) == {("K7", None)}
    found = read(f"Order:,Meyer\nDue:,2027-03-05\n{TABLE}", SHOP)
    parts = with_order(found.parts, "K7", 40, found.from_form)
    assert {(part.order, part.due_at, part.due_cycle) for part in parts} == {("K7", None, 40)}


def test_the_spare_rows_of_a_form_earn_no_warning_each():
    form = "No,Style,Width,Height,Qty,Area\n1,Shaker,400,700,2,0.56\n"
    found = read(form + "2,,,,,\n3.,,,,0,0.00\n4,,0,0,,-\n")
    assert (found.warnings, found.understood.skipped) == ([unread("'No', 'Style', 'Area'")], 3)
    found = read(form + "2,Shaker,,,1,\n3,Shaker,,,1,\n4,Handle,,,6,\n")
    assert found.warnings[0] == "list, line 5: skipped '4': it has no size"
    assert found.warnings[2:] == ["list, lines 3, 4: skipped: it has no size"]


@pytest.mark.parametrize(
    "header", ["OrderNumber", "OrderNo", "JobNumber", "ORDERNO", "job_ref", "PONumber", "Kommissionsnummer", "NrOrdine"]
)
def test_the_orders_header_may_be_one_word(header):
    assert [part.order for part in read(f"width,height,{header}\n400,700,A\n400,700,B").parts] == ["A", "B"]


def test_an_order_keeps_its_first_spelling():
    found = read("width,height,order\n4e2,700,Müller\n400,700,MÜLLER\n400,700,Mu\u0308ller \n400,700,Muller\n400,700,")
    assert [part.order for part in with_order(found.parts, "müller")] == [*["Müller"] * 3, "Muller", "Müller"]


@pytest.mark.parametrize(
    ("first", "second"),
    [("Y\u0131lmaz", "YILMAZ"), ("ŞAHİN", "Şahin"), ("O'Neil", "O’NEIL"), ("Meyer – Bad", "Meyer - Bad")],
)
def test_an_order_is_the_same_in_turkish_capitals_and_with_an_editors_punctuation(first, second):
    assert [part.order for part in read(f"w,h,order\n400,700,{first}\n400,700,{second}").parts] == [first] * 2


def test_an_orders_number_survives_a_spreadsheets_format():
    found = read("width;height;order\n400;700;1001.0\n400;700;1 001\n400;700;1001,00\n400;700;1001.1")
    assert [part.order for part in found.parts] == ["1001", "1001", "1001", "1001.1"]


def test_an_order_that_stands_only_in_its_first_row_earns_a_warning():
    said = warnings("order,width,height\nK7,400,700\n,400,700\nK8,400,700\n,400,700")
    assert said == "list, lines 3, 5: no order; if that of the row above is meant, repeat it in each row"


def test_one_line_names_every_column_with_values_that_was_not_read():
    text = "width,height,Edge,Empty,,Material\n400,700,ABS,,x,MDF"
    assert read(text).warnings == [unread("'Edge', column 5, 'Material'")]
    assert read(text, where=(("Material", "MDF"),)).warnings == [unread("'Edge', column 5")]
    assert warnings("width,height,Coats,Sides\n400,700,3,2").endswith("come from [finishes] in the shop file")


def test_coats_and_sides_are_not_offered_as_the_quantity():
    (warning,) = read("width,height,Coats,Sides\n400,700,3,2").warnings
    assert "columns that were not read: 'Coats', 'Sides'" in warning


PARTS = "Length,Width,Quantity,Material,Label,\n700,400,2,MDF,Door,\n"


@pytest.mark.parametrize(
    "text",
    [
        PARTS + "\n2440,1220,3,MDF,Sheet,true",
        PARTS + ",,,,,\n2800,2070,3,MDF,,\n900,600,1,MDF,Offcut,",
        PARTS + "\n2600,1300,3,MDF,Stock 1,",
        PARTS + "2440,1220,3,MDF,Sheet,true",
        "Length,Width,Quantity,Label\n2440,1220,3,Birch ply\n\n700,400,2,Door",
    ],
)
def test_stock_sheets_under_the_same_header_are_no_doors(text):
    assert sizes(text) == [(400, 700)] * 2
    assert "skipped: it is a stock sheet" in warnings(text)


def test_stock_sheets_in_inches():
    assert len(read("Length,Width,Qty,Label\n30,15,2,Door\n\n96,48,3,Plywood", unit="in").parts) == 2


@pytest.mark.parametrize("rows", ["\n2300,1100,1,MDF,End panel,", "2440,1220,1,MDF,Wall panel,"])
def test_a_large_part_is_kept_with_a_warning(rows):
    assert len(sizes(PARTS + rows)) == 3
    assert "as large as a stock sheet" in warnings(PARTS + rows)


@pytest.mark.parametrize(
    "second", [",,(grain),,", ",,along,across,", "(pos),(art.),(grain),,", ",,(grain),,\n,,mm,mm,"]
)
def test_a_header_may_go_on_in_a_second_row(second):
    text = f"No,Code,Dim 1,Dim 2,Pcs\n{second}\n1,X,700,400,2"
    for columns in ({"height": "Dim 1", "width": "Dim 2"}, {"height": "3", "width": "4"}):
        assert sizes(text, columns=columns) == [(400, 700)] * 2


def test_a_part_whose_sizes_are_words_is_no_second_row():
    assert "the width 'tbd'" in refusal("name,width,height\nDoor,tbd,tbd\nDrawer,400,140")
    assert "the width 'tbd'" in refusal("width,height\ntbd,ask\n400,140")


DOORS = [{"qty": 2, "width": 400, "height": 700}]


@pytest.mark.parametrize(
    "document",
    [
        [{"cabinet": "1", "items": DOORS}],
        [{"id": "C1", "doors": DOORS, "hardware": [{"name": "hinge", "qty": 4}]}, {"id": "C2", "doors": []}],
        {"rooms": [{"name": "Kitchen", "cabinets": [{"cabinet": 1, "fronts": DOORS}]}]},
        [{"items": DOORS, "sheets": [{"width": 1220, "height": 2440}]}],
    ],
)
def test_json_items_may_lie_in_groups(document):
    assert sizes(json.dumps(document)) == [(400, 700)] * 2


def test_a_group_gives_its_items_their_order_and_colour_but_not_its_id():
    items = [{"width": 400, "height": 700}, {"width": 400, "height": 140, "colour": "Black"}]
    found = read(json.dumps([{"id": "C1", "order": "K7", "Colour": "White", "qty": 3, "items": items}]), SHOP)
    assert [(part.part_id, part.order, part.opn_type) for part in found.parts] == [
        ("P1", "K7", "White"),
        ("P2", "K7", "Black"),
    ]
    assert "group's qty" in found.warnings[-1]


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)


@pytest.mark.parametrize(
    "content",
    [
        OLE + "EncryptedPackage".encode("utf-16-le"),
        OLE + b"\x09\x08\x10\x00\x00\x06\x05\x00" + bytes(12) + b"\x2f\x00\x36\x00",
        zipped({"content.xml": b"\x93\x17", "META-INF/manifest.xml": "<manifest:encryption-data/>"}),
    ],
    ids=["XLSX", "XLS", "ODS"],
)
def test_a_workbook_with_a_password_is_not_called_damaged(content):
    assert refusal(content) == "list: the workbook has a password; save a copy without one"
