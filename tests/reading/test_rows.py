import pytest

from coordinator.reading.limits import MAX_BYTES, MAX_CELLS, MAX_FAULTY_CELLS, MAX_LINES, MAX_ROWS
from tests.reading.helpers import ids, read, refusal, sizes

MATERIALS = "name,width,height,Material\nDoor,396,716,MDF [19]\nBack,?,716,HDF\nFront,296,140,mdf 22\nTop,600,900,Oak"


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("Sink unit,,,1", "it has no size"),
        ("Hinge,0,0,24", "it has no size"),
        ("Handle,-,n/a,a few", "it has no size"),
        ("Total:,792,1432,2", "it is a total"),
        ("Total area,,0.57 m2,", "it is a total"),
        ("NAME,Width,Height,Qty", "it repeats the header"),
        ("Spare,396,716,0", "its quantity is 0"),
    ],
)
def test_a_row_that_is_no_part_is_skipped_with_its_line(row, reason):
    found = read(f"name,width,height,qty\nDoor,396,716,1\n\n{row}\nTotal white door,296,716,1")
    assert [part.part_dim for part in found.parts] == [(396, 716), (296, 716)]
    assert found.warnings == [f"list, line 4: skipped {row.split(',')[0]!r}: {reason}"]


def test_a_heading_may_stand_in_a_size_column():
    assert sizes("length,width\nWall unit 400,\n716,396") == [(396, 716)]


def test_a_disabled_row_is_skipped():
    assert sizes("Length,Width,Qty,Enabled\n716,396,1,true\n140,296,1,false") == [(396, 716)]


def test_many_skipped_rows_share_a_warning():
    found = read("name,width,height\nDoor,396,716\n" + "".join(f"Screw {size},,\n" for size in range(13)))
    assert found.warnings[10:] == ["list, lines 13, 14, 15: skipped: it has no size"]
    assert found.understood.skipped == 13


def test_all_faults_are_listed_at_once():
    lines = refusal("id,width,height,urgent\nA,396,,\nB,-5,716,\nA,396,716,soon\nC,0,716,").splitlines()
    assert [line.split(";")[0] for line in lines] == [
        "list, line 2: the height is missing or 0",
        "list, line 3: the width '-5' is negative",
        "list, line 4: urgent is 'soon', which is neither yes nor no (column 4)",
        "list, line 4: the id 'A' is already on line 2",
        "list, line 5: the width is missing or 0",
    ]


def test_made_ids_never_take_the_files_own():
    text = "id,w,h,qty\n007,396,716,2\n,396,716,1\n007-1,396,716,1\nP2,396,716,1"
    assert ids(text) == ["007-1~2", "007-2", "P2~2", "007-1", "P2"]


def test_ids_have_at_most_100_characters():
    made = ids("id,w,h,qty\n" + "".join(f"{'x' * 99}{end},396,716,12\n" for end in "abc"))
    assert (len(set(made)), max(map(len, made))) == (36, 100)
    assert "longer than 100" in refusal(f"id,w,h\n{'x' * 101},396,716")


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ([("material", " mdf [19]")], ["P1"]),
        ([("Material", "MDF*")], ["P1", "P3"]),
        ([("4", "oak"), ("material", "mdf 22")], ["P3", "P4"]),
        ([("material", "mdf*"), ("label", "front")], ["P3"]),
    ],
)
def test_where_picks_rows_and_the_others_may_be_faulty(where, expected):
    assert ids(MATERIALS, where=tuple(where)) == expected


def test_a_where_that_matches_nothing_lists_what_there_is():
    assert "'MDF [19]', 'HDF', 'mdf 22', 'Oak'" in refusal(MATERIALS, where=(("material", "MDF"),))
    assert "did you mean 'Material'" in refusal(MATERIALS, where=(("materal", "Oak"),))


def test_the_operation_flag_serves_the_parts_that_name_none():
    text = "w,h,operation\n396,716,\n396,716,matt-white"
    found = read(text, operation="gloss red")
    assert [part.opn_type for part in found.parts] == ["Gloss Red", "matt-white"]
    assert "--column operation=" in found.warnings[0]
    assert {part.opn_type for part in read(text, operation="gloss red", columns={"operation": ""}).parts} == {
        "Gloss Red"
    }
    assert "--operation: unknown operation" in refusal(text, operation="chrome")


@pytest.mark.parametrize(
    ("repeated", "times", "cause"),
    [
        ("396,716,60000\n", 2, "line 3: more than the limit of 100,000 doors"),
        ("396,716,999999999999\n", 1, "100,000 doors"),
        (" ", MAX_BYTES, "50 MB"),
        ("\n", MAX_LINES, "1,100,000 lines"),
        ("Screw\n", MAX_ROWS, "200,000 rows"),
        (",", MAX_CELLS, "5,000,000 cells"),
        ("x", 200_000, "far too long"),
        ("396,,1\n", MAX_FAULTY_CELLS + 1, "more faults than these"),
    ],
)
def test_limits(repeated, times, cause):
    assert cause in refusal("width,height,qty\n" + repeated * times)
