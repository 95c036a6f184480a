from click.testing import CliRunner

from coordinator.cli import main
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from coordinator.running.embedded import plan_parts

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

    added = deployed.run("colour", "add", "Gloss Teal", "--like", "gloss-red")
    assert "Added the colour gloss-teal, like gloss-red." in added.stdout
    deployed.run("shop", "--out", tmp_path / "shop.toml")
    assert set((tmp_path / "shop.toml").read_text().split("\n")) - set(former.split("\n")) == {
        "gloss-teal = []",
        'gloss-teal = ["primer", "gloss-teal"]',
        "gloss-teal = 120",
    }
    assert set(former.split("\n")) <= set((tmp_path / "shop.toml").read_text().split("\n"))
    assert "nothing changed" in deployed.run("init", tmp_path / "shop.toml").stdout
