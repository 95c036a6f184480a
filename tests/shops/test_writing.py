from pathlib import Path

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from blackboard.stored.shop import Workstation
from coordinator.reading.shop_file import parse_shop
from coordinator.shops.comments import Comments, comments_of
from coordinator.shops.form import Table, form_of, shop_of
from coordinator.shops.writing import comment, file_of, written
from tests.shops.any_shop import shops

ROOT = Path(__file__).parents[2]
COMMENTED = """# Our shop.

[line]  # the room
# Measured in May.
cycle_seconds = 120
margin = 0   # not yet
rack = 40    # the old rack
# lease_seconds = 30

# Small doors
[workstations.A]
operations = [
    "white",  # most days
    "no#comment",
]

# Tall doors
[workstations.B]
rotate = false  # too narrow

[calendar]
timezone = "UTC"

[workstations."C c"]  # bought in 2019
tools.white = []  # by hand

[calendar.hours]
# Agreed with the council.
"mon,tue" = ["06:00-14:00"]
# The end.
"""


def read(text):
    return parse_shop(text.encode(), "shop.toml")


def remarks(text):
    return sorted(line for about in comments_of(text).values() for line in about.lines)


@settings(max_examples=40)
@given(shops(), st.text())
def test_any_shop_survives_the_way_to_a_file_and_back(shop, typed):
    """By `repr`, since the order of names counts too."""
    plain = file_of(shop)
    assert repr(read(plain)) == repr(shop)

    commented = written(
        shop, {place: Comments(comment(typed), "# beside", comment(typed)) for place in comments_of(plain)}
    )
    edited = file_of(replace(shop, margin=shop.margin + 1), commented)
    assert repr(read(edited)) == repr(replace(shop, margin=shop.margin + 1))
    assert remarks(edited) == remarks(commented) != []

    assert repr(shop_of(msgspec.json.decode(msgspec.json.encode(form_of(shop)), type=Table))) == repr(shop)


def test_a_file_that_still_fits_is_kept_to_the_letter():
    assert file_of(read(COMMENTED), COMMENTED) == COMMENTED


def test_comments_follow_what_they_are_about():
    shop = read(COMMENTED)
    booths = shop.workstations
    edited = replace(shop, rack=None, workstations={"B": booths["B"], "A": booths["A"], "Big": booths["C c"]})
    assert file_of(edited, COMMENTED) == (
        """# Our shop.

[line]  # the room
# Measured in May.
cycle_seconds = 120
buffer = 10
gate_every = 5
margin = 0  # not yet
# lease_seconds = 30
# the old rack

# Tall doors
[workstations.B]
# too narrow

# Small doors
[workstations.A]
# most days
operations = ["white", "no#comment"]

[workstations.Big]  # bought in 2019

[workstations.Big.tools]
white = []  # by hand

[calendar]
timezone = "UTC"

[calendar.hours]
mon-tue = ["06:00-14:00"]
# The end.
# Agreed with the council.
"""
    )


def test_a_workstation_takes_only_its_own_comment_with_it():
    shop = read(COMMENTED)
    text = file_of(replace(shop, workstations={"B": Workstation()}), COMMENTED)
    assert "# Tall doors\n[workstations.B]" in text and "Small doors" not in text


@pytest.mark.parametrize("path", ["examples/shop.toml", "coordinator/web/demo/shop.toml"])
def test_the_examples_keep_every_comment(path):
    former = (ROOT / path).read_text()
    text = file_of(replace(read(former), buffer=99), former)
    assert read(text) == replace(read(former), buffer=99)
    assert {line for line in former.split("\n") if line.startswith("#")} <= set(text.split("\n"))
