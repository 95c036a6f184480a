"""Whatever a file holds, the readers give a sound result or a BadInput that names the file."""

import msgspec
from hypothesis import given, settings
from hypothesis import strategies as st

from blackboard.errors import BadInput
from blackboard.stored.shop import Shop
from coordinator.reading.shop_file import parse_shop
from tests.reading.helpers import ods, read, sizes, xlsx
from tests.reading.test_shop_file import FULL

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=250)
ROWS = [["id", "width", "height", "qty", "urgent"], ["A", 396, "1' 2 1/2\"", 2, "yes"], ["B", "1.196,5", 140.5, 1, ""]]
CSV = "\n".join(";".join(map(str, row)) for row in ROWS)
JSON = msgspec.json.encode([dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]])
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "columns": st.dictionaries(st.sampled_from(["width", "height", "id"]), st.sampled_from(["", "1", "2", "qty"])),
        "unit": st.just("in"),
        "where": st.just((("2", "3*"),)),
    },
)


@st.composite
def damaged(draw, *samples):
    data = bytearray(draw(st.sampled_from(samples)))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        patch = st.binary(max_size=3) | st.text("019.,;/-\"'\n []{}=½²e", max_size=4).map(str.encode)
        data[at : at + draw(st.integers(0, 4))] = draw(patch)
    return bytes(data)


def check(data, options):
    try:
        parts = read(data, **options).parts
    except BadInput as error:
        assert str(error).startswith("list")
        return
    assert len({part.part_id for part in parts}) == len(parts) > 0
    assert all(0 < side <= 1e6 for part in parts for side in part.part_dim)
    msgspec.json.encode(parts)


@SEEDED
@given(st.binary(max_size=60) | damaged(CSV.encode(), CSV.encode("utf-16"), JSON), OPTIONS)
def test_any_text_file(data, options):
    check(data, options)


@settings(SEEDED, max_examples=15)
@given(damaged(xlsx({"S": ROWS}), ods(ROWS)))
def test_any_workbook(data):
    check(data, {})


@SEEDED
@given(st.binary(max_size=60) | damaged(FULL.encode()))
def test_any_shop_file(data):
    try:
        shop = parse_shop(data, "shop")
    except BadInput as error:
        assert str(error).startswith("shop")
    else:
        assert msgspec.json.decode(msgspec.json.encode(shop), type=Shop) == shop


@SEEDED
@given(st.integers(100, 50_000), st.sampled_from([",.", ".,", " ,", "'."]), st.integers(1, 2))
def test_a_size_is_read_back_in_any_regional_spelling(tenths, marks, places):
    cell = f"{tenths / 10:,.{places}f}".translate(str.maketrans(",.", marks))
    assert sizes(f"width;height\n{cell};716") == [(tenths / 10, 716)]
