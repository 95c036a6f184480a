"""What a scanner types finds its door, whatever the computer's layout and the form of the number."""

import pytest

from coordinator.plans.codes import code_of, scanned
from tests.support.cases import door, doors


def found(text, parts):
    return [part.part_id for part in scanned(text, parts)]


@pytest.mark.parametrize("digits", ["é\"'(-è_ç", "é\"'(§è!ç", "ěščřžýáí", "ĚŠČŘŽÝÁÍ", "ľščťžýáí", "čęėįšųū9"])
def test_every_printed_label_is_found_through_a_layout_that_moves_the_digits(digits):
    parts = doors("p", 60)
    for part in parts:
        assert found(code_of(part.part_id).translate(str.maketrans("23456789", digits)), parts) == [part.part_id]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("Kàè:&", "K07.1"), ("Kéý.+", "K07.1"), ("Q)&", "A-1"), ("Aß1", "A-1"), ("Л07ю1", "K07.1"), ("'àà", "like")],
)
def test_ids_and_barcodes_are_found_through_another_layout(typed, meant):
    assert found(typed, [door("K07.1"), door("A-1"), door("like", barcode="400")]) == [meant]


def test_a_slip_of_the_hand_finds_no_other_door():
    assert found("y1", [door("z1")]) == found("q1", [door("a1")]) == []


@pytest.mark.parametrize(
    ("listed", "typed"),
    [("0012345678905", "012345678905"), ("12345678912", "0012345678912"), ("4006381333931.0", "4006381333931")],
)
def test_a_barcode_is_found_in_another_form(listed, typed):
    parts = [*doors("like", 2, barcode=listed), door("other", barcode="77")]
    assert found(typed, parts) == ["like1", "like2"]


def test_a_form_that_would_confuse_two_doors_finds_neither():
    parts = [door("a", barcode="0123"), door("b", barcode="123")]
    assert [found(text, parts) for text in ("0123", "123", "00123")] == [["a"], ["b"], []]
