import pytest

from tests.reading.helpers import read, refusal, unread, warnings


def listed(title, cells, first=False):
    rows = [("Name;Width;Height", title), *((f"Door {n};{300 + n};716", cell) for n, cell in enumerate(cells.split()))]
    return "\n".join(";".join(reversed(row) if first else row) for row in rows)


@pytest.mark.parametrize(
    "title",
    [
        *("Amount", "Total amount", "Amount (pcs)", "No. of doors", "# of panels", "Number of fronts", "Door count"),
        *("Anzahl Türen", "N° pezzi", "Número de peças", "Počet kusů", "Кол-во, шт.", "数量(件)", "db", "Antal (st)"),
    ],
)
def test_words_for_a_quantity(title):
    found = read(listed(title, "4 1 2"))
    assert (len(found.parts), found.warnings) == (7, [])


@pytest.mark.parametrize(("title", "cells", "parts"), [("Number", "4 1 2", 7), ("Amount", "12 20 16", 48)])
def test_a_doubtful_word_over_likely_counts_is_taken_and_reported(title, cells, parts):
    assert len(read(listed(title, cells)).parts) == parts
    assert f"the quantity is read from {title!r}" in warnings(listed(title, cells))
    assert len(read(listed(title, cells), columns={"quantity": ""}).parts) == 3


def test_amounts_that_happen_to_count_up_are_quantities():
    assert len(read(listed("Amount", "1 2 3")).parts) == 6


def test_one_bad_cell_does_not_cost_the_other_amounts():
    assert "line 3: the quantity 'two'" in refusal(listed("Amount", "4 two 2"))


def test_a_sure_word_wins_over_a_doubtful_one():
    assert len(read("Number,Width,Height,Qty,Amount\n7,396,716,2,9").parts) == 2


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Col D", "4 1 2"),
        ("Col D", "1 2 1 2"),
        ("", "4 1 2"),
        ("No.", "4 1 2"),
        ("Stuckz", "2 2 2"),
        ("Amount", "38 44 71"),
        ("Amount", "4.00 8.00 2.00"),
        ("Amount", "4 7.50 2"),
        ("D", "4 1 2"),
        ("Units", "4 1 2"),
        ("Piece", "4 1 2"),
        ("Number", "3 7 12"),
    ],
)
def test_a_column_that_could_be_the_quantity_is_named_with_its_flag(title, cells):
    found = read(listed(title, cells))
    assert len(found.parts) == len(cells.split())
    assert "--column quantity=4" in found.warnings[0]


@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Amount", "38.50 44.00 71.25"),
        ("Number", "1041 1042 1057"),
        ("Door no.", "1 2 3"),
        ("Col D", "1 2 3 4 6 7"),
        ("Col D", "1 2 3 4 1 2 3"),
        ("Col D", "19 19 22"),
        ("Col D", "0 1 1"),
        ("Thickness", "3 8 3"),
        ("Unit", "1 1 2 5"),
        ("Edges", "4 2 4"),
    ],
)
def test_prices_numberings_and_thicknesses_are_only_named_as_unread(title, cells, first):
    found = read(listed(title, cells, first))
    assert len(found.parts) == len(cells.split())
    assert found.warnings == ([] if title == "Unit" else [unread(repr(title))])


def test_the_warning_survives_the_flags_that_a_refusal_asks_for():
    text = "Teil;Maß A;Maß B;Wieviel\nTür;716;396;4\nFront;140;396;2\nSumme;;;6"
    assert "--column quantity=4" in warnings(text, columns={"height": "2", "width": "Maß B"})
    assert len(read(text, columns={"height": "2", "width": "3", "quantity": "4"}).parts) == 6


@pytest.mark.parametrize(("codes", "labels"), [("1 2", ["Hob", "Sink"]), ("A1 A2", ["A1", "A2"])])
def test_a_description_beats_a_running_number_as_the_label(codes, labels):
    text = "Code,Description,Width,Height\n{},Hob,396,716\n{},Sink,596,716".format(*codes.split())
    assert [part.label for part in read(text).parts] == labels
    assert [part.label for part in read(text, columns={"label": "Code"}).parts] == codes.split()
