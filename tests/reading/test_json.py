import pytest

from tests.reading.helpers import ids, read, refusal, sizes

A, B = '{"id": "007", "width": 396, "height": 716}', '{"Height": "14 cm", "width": 296.5, "id": 8, "urgent": null}'


@pytest.mark.parametrize(
    "text",
    [
        f"[{A}, {B}]",
        f"{A}\n{B}\n",
        f'{{"stock": [{A}], "parts": [{A}, {B}]}}',
        f'{{"order": 5, "notes": [{{"by": "Ada"}}], "panels": [{A}, {B}]}}',
        '[["id", "width", "height"], ["007", 396, 716], [8, 296.5, 140]]',
    ],
)
def test_shapes(text):
    assert (ids(text), sizes(text)) == (["007", "8"], [(396, 716), (296.5, 140)])


def test_typed_values():
    (part,) = read('{"width": 1.197, "height": 716, "urgent": true, "workstations": ["w2", "big booth"]}').parts
    assert (part.part_dim, part.urgent, part.workstations) == ((1.197, 716), True, ("W2", "Big Booth"))


def test_one_of_several_lists_is_chosen_like_a_sheet():
    text = f'{{"doors": [{A}], "fronts": [{B}]}}'
    assert "--sheet" in refusal(text)
    assert ids(text, sheet="fronts") == ["8"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"[{A},\n{B}", "line 2, column"),
        (f"// order 7\n[{A}]", "line 1, column 1: not valid JSON"),
        (f"```json\n[{A}]\n```", "line 1, column 1: not valid JSON"),
        (f"[{A}, 5]", "item 2 is not an object"),
        (f'[{A}, {{"width": NaN, "height": 1}}]', "item 2: the width 'NaN' is not a size"),
        ('[{"width": true, "height": 1}]', "the width 'True' is not a size"),
        ('[{"width": 1e999, "height": 1}]', "over the limit"),
        ('[{"width": 1, "width": 2}]', "'width' twice"),
        ('[{"width": 1, "Width": 2}]', "differ only in case"),
        ("[]", "holds no doors"),
        ('{"parts": []}', "holds no doors"),
        pytest.param("[" * 200_000, "nested too deeply", id="deep"),
    ],
)
def test_refusals(text, cause):
    assert cause in refusal(text)
