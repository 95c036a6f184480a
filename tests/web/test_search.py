import pytest

from coordinator.plans.codes import code_of
from tests.web.helpers import act

PARTS = """id,name,order,barcode,width,height,operation
K90.3-7,Wall door,K90,,596,576,white
K07.1,Fridge door,K07,4006381,596,1246,white
K07.10,Drawer front,K07,4006381,446.5,140,refinish
k07.1,Plinth,Müller,,3000,140,white
"""


@pytest.fixture
def found(client):
    client.post("/api/batches", content=PARTS).raise_for_status()
    act(client, "part/cancel", part="K90.3-7")

    def search(text):
        answer = client.get("/api/search", params={"text": text}).json()
        return [hit["part"] for hit in answer["parts"]], answer["exact"]

    return search


def test_any_piece_of_what_is_written_on_a_part_finds_it_in_any_case(found):
    for text, parts in {
        "k07": {"K07.1", "K07.10", "k07.1"},
        "muller": {"k07.1"},
        "3-7": {"K90.3-7"},
        "DOOR": {"K90.3-7", "K07.1"},
        "door k07": {"K07.1"},
        "MÜLL": {"k07.1"},
        "0638": {"K07.1", "K07.10"},
        "596x1246": {"K07.1"},
        "596\u00a0×\u00a0576\u00a0mm": {"K90.3-7"},
        "446.5 * 14": {"K07.10"},
        "K08": set(),
        " ": set(),
    }.items():
        assert set(found(text)[0]) == parts, text


def test_the_part_that_a_scan_names_comes_first(found):
    assert found("k07.1") == (["k07.1", "K07.1", "K07.10"], 1)
    assert found(code_of("K07.10").lower()) == (["K07.10"], 1)
    assert found("4006381")[1] == 2
    assert found("K07")[0][-1] == "k07.1"  # the only one that is not of that order
