import re

import pytest
from playwright.sync_api import expect

from blackboard.stored.records import Part
from blackboard.stored.shop import Look, Shop
from coordinator.plans.codes import code_of, scanned
from coordinator.plans.looks import ink_on, looks_of
from tests.web.helpers import SHOP, act, decoded, doors


def labelled(page):
    return re.findall(r'class="part[^"]*">([^<]*)', page)


def test_a_label_that_was_printed_stays_good():
    assert code_of("K01.1") == "EUXDXUJFJ9"


def test_codes_are_distinct_and_survive_other_keyboards():
    codes = {code_of(f"K{order}.{door}/ü") for order in range(300) for door in range(100)}
    assert len(codes) == 30_000
    assert all(code.isascii() and code.isalnum() and set(code).isdisjoint("AMQWYZ") for code in codes)


def test_an_empty_scan_is_not_the_barcode_of_parts_without_one():
    assert scanned(" ", doors(2)) == []


def test_the_command_writes_labels_whose_printed_codes_name_their_parts(deployed, new_page):
    ids = ["K7.2", "K7.10", "Tür/links #3 – a very long id from the saw"]
    parts = [Part(part_id=it, order="K7", label="Wall door", part_dim=(596, 716.5), opn_type="white") for it in ids]
    deployed.desk.init(SHOP)
    deployed.desk.inject([*reversed(parts), *doors(1)])
    out = deployed.folder / "K7.html"
    assert "3 labels" in deployed.run("labels", "--order", "K7", "--out", out).stdout
    page = new_page(device_scale_factor=2)  # 192 dots an inch, less than any label printer has
    page.emulate_media(media="print")
    page.set_content(out.read_text("utf-8"))
    expect(page.locator(".label").first).to_contain_text(
        re.compile(r"K7\s+K7.2\s+Wall door\s+596 × 716.5 mm.*white", re.S)
    )
    codes = [decoded(label.screenshot()) for label in page.locator(".label").all()]
    assert [scanned(code, parts) for (code,) in codes] == [[part] for part in parts]

    assert labelled(deployed.run("labels", "--out", "-").stdout)[-1] == "D0"
    for flags, cause in (
        (("--order", "k7", "--out", out), "did you mean 'K7'"),
        (("--order", "K7", "--batch", "batch-1", "--out", out), "only one"),
        (("--out", out.with_suffix(".pdf")), "must end in .html"),
    ):
        assert cause in deployed.run("labels", *flags, status=2).stderr


def test_painted_parts_get_labels_only_when_named_and_cancelled_ones_never(client):
    client.post("/api/batches?batch=A", content="id,width,height\na,900,700\nb,900,700\nc,900,700\n")
    act(client, "part/urgent", part="a")
    act(client, "advance")
    act(client, "part/cancel", part="c")
    assert labelled(client.get("/api/labels").text) == ["b"]
    assert labelled(client.get("/api/labels?batch=A").text) == ["a", "b"]
    assert "was cancelled" in client.get("/api/labels?part=c").json()["error"]


def test_the_shop_file_sets_a_look_and_no_other_operation_gets_the_same():
    names = [
        "matt-sage",
        "matt-sand",
        "matt-white",
        "gloss-white",
        "mid-white",
        *(f"RAL {n}" for n in range(9000, 9030)),
    ]
    shop = Shop(workstations={}, operations=dict.fromkeys(names, ()), looks={"mid-white": Look(mark="MW")})
    looks = looks_of(shop)
    assert (looks["mid-white"].mark, looks["matt-sage"].mark, looks["RAL 9010"].mark) == ("MW", "MS", "R10")
    assert len({look.mark for look in looks.values()}) == len({look.colour for look in looks.values()}) == len(looks)


def test_a_look_does_not_depend_on_unlike_operations():
    shop = Shop(workstations={})
    assert looks_of(shop, ["primer"])["primer"] == looks_of(shop, ["primer", "matt-black", "gloss-white"])["primer"]


@pytest.mark.parametrize(("colour", "ink"), [("#23262b", "#ffffff"), ("#747474", "#ffffff"), ("#777777", "#000000")])
def test_a_mark_is_written_in_the_ink_that_reads_better(colour, ink):
    assert ink_on(colour) == ink
