import shlex

import pytest
from click.testing import CliRunner
from msgspec.structs import replace

from blackboard.stored.records import Part
from coordinator.cli import main
from coordinator.floor.events.repaints import PartRepaint
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from coordinator.running.embedded import embedded_desk, plan_parts
from coordinator.shops.starter import starter_shop

LIST = 'Breite;Höhe;Farbe\n396;140;Matt Weiß\n596;716;Matt Weiß\n1190;2410;x" = [] # RAL 9010\n'


def run(*words, status=0):
    done = CliRunner().invoke(main, list(map(str, words)))
    assert done.exit_code == status, done.output or done.exception
    return done.output


def test_new_writes_a_shop_and_a_list_that_plan(tmp_path, monkeypatch):
    monkeypatch.setenv("TZ", "Asia/Tokyo")
    run("new", tmp_path / "mine")
    shop = read_shop(tmp_path / "mine/shop.toml")
    plan = plan_parts(shop, read_part_list(tmp_path / "mine/parts.csv", shop).parts)
    assert (shop.calendar.timezone, plan.unplanned, plan.lateness) == ("Asia/Tokyo", [], 0)
    assert shop.coats_of("gloss-red") == ("primer", "gloss-red")


@pytest.mark.parametrize("idle_cycles", range(5))
def test_its_margin_covers_a_repaint_wherever_the_gate_stands(idle_cycles):
    shop = replace(starter_shop("UTC"), calendar=None)
    desk = embedded_desk(shop)
    desk.inject([Part(part_id="a", part_dim=(500, 700), opn_type="gloss-red")])
    found_faulty = desk.plan(settled=True).orders[0].dry_cycle + idle_cycles
    desk.advance(found_faulty)
    desk.record(PartRepaint("a"))
    assert (
        shop.margin - 2 * shop.gate_every <= desk.plan(settled=True).orders[0].dry_cycle - found_faulty <= shop.margin
    )


def test_new_replaces_no_file_and_then_writes_none(tmp_path):
    (tmp_path / "parts.csv").write_text("mine")
    assert "parts.csv exists already" in run("new", tmp_path, status=2)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("parts.csv", "mine")]


def test_new_suits_a_list(tmp_path):
    (source := tmp_path / "list.csv").write_text(LIST.replace('x" = []', '"x"" = []').replace("9010", '9010"'))
    run("new", tmp_path, "--from", source, "--column", "operation=Farbe")
    shop = read_shop(tmp_path / "shop.toml")
    assert list(shop.operations) == ["primer", "Matt Weiß", 'x" = [] # RAL 9010']
    assert [booth.height for booth in shop.workstations.values()] == [(100, 750), (100, 2450), (100, 2450)]
    assert plan_parts(shop, read_part_list(source, shop).parts).unplanned == []
    assert not (tmp_path / "parts.csv").exists()


def test_the_lines_shop_comes_back_with_its_comments_and_a_new_colour(deployed, tmp_path):
    run("new", tmp_path)
    former = (tmp_path / "shop.toml").read_text()
    deployed.run("init", tmp_path / "shop.toml")
    assert deployed.run("shop").stdout == former

    refusal = deployed.run("inject", "-", stdin="width,height,operation\n500,700,Gloss Teal", status=2).stderr
    added = deployed.run(*shlex.split(refusal.splitlines()[-1])[1:])
    assert "Added the colour gloss-teal, like gloss-red." in added.stdout
    deployed.run("shop", "--out", tmp_path / "shop.toml")
    assert set((tmp_path / "shop.toml").read_text().split("\n")) - set(former.split("\n")) == {
        "gloss-teal = []",
        'gloss-teal = ["primer", "gloss-teal"]',
        "gloss-teal = 120",
    }
    assert set(former.split("\n")) <= set((tmp_path / "shop.toml").read_text().split("\n"))
    assert "nothing changed" in deployed.run("init", tmp_path / "shop.toml").stdout

    assert deployed.json("review", "--week", "--out", tmp_path / "week.xlsx")["orders"] == []
    assert (tmp_path / "week.xlsx").read_bytes().startswith(b"PK")
