"""A restart must not put its old file back over a shop that was changed since, but a changed file takes effect."""

import re

import pytest
from click.testing import CliRunner
from msgspec import defstruct
from msgspec.structs import asdict, replace

from blackboard.stored.shop import Shop, Workstation
from coordinator.cli import main
from coordinator.running.remote import live_agents
from coordinator.running.shop_files import _digest
from coordinator.shops.edits import ShopEdit
from tests.deployments.platforms import shop_text
from tests.support.cases import EXAMPLES
from tests.support.deployed import until


class Owners:
    """Each shop has one workstation, whose name stands for the shop."""

    def __init__(self, deployed):
        self._deployed = deployed

    def init(self, name, *flags, comment=""):
        (file := self._deployed.folder / "shop.toml").write_text(comment + shop_text([name]))
        done = CliRunner().invoke(main, ["init", str(file), *flags], env=self._deployed.environment)
        assert done.exit_code == 0, done.output
        return done.output

    def start(self, name, *flags, **more):
        return self.init(name, "--if-changed", *flags, **more)

    def page(self, name):
        self._deployed.desk.record(ShopEdit(Shop(workstations={name: Workstation()})))

    @property
    def shop(self):
        (name,) = self._deployed.desk.board.read().setup.shop.workstations
        return name


@pytest.fixture
def owners(deployed):
    return Owners(deployed)


@pytest.mark.parametrize(
    ("story", "shop", "warning"),
    [
        ("start A, start A", "A", None),
        ("start A, start B, start A", "A", None),
        ("start A, page P, start A", "P", "keeps its own shop"),
        ("start A, page P, start A, start A", "P", "keeps its own shop"),
        ("start A, page P, start B", "B", "may have been changed on the page"),
        ("start A, page P, init A", "A", None),
        ("start A, init B, start A", "B", "keeps its own shop"),
        ("start A, init B, page P, start B", "P", "keeps its own shop"),
        ("start A, init B, start B, start A", "A", None),
        ("init A, page P, start A", "P", "keeps its own shop"),
        ("init A, start B", "B", None),
        ("start A, page P, start P, page Q, start P", "Q", "keeps its own shop"),  # the shop was saved as the file
        ("start A, page P, start P, start A", "A", None),
        ("page P, start A", "A", "may have been changed on the page"),
    ],
)
def test_whose_shop_the_line_has(owners, story, shop, warning):
    for step in story.split(", "):
        who, name = step.split()
        told = getattr(owners, who)(name)
    assert owners.shop == shop
    assert warning in told if warning else "warning" not in told.lower()


def test_a_start_that_keeps_the_shop_still_sets_the_policy_and_a_comment_is_no_change(owners, deployed):
    owners.start("A")
    owners.page("P")
    assert "the policy is now paper" in owners.start("A", "--policy", "paper", comment="# tidied\n")
    assert (owners.shop, deployed.desk.board.line.setup.policy) == ("P", "paper")


def test_a_replaced_shop_comes_back_as_the_warning_says_and_then_stays(owners, deployed):
    owners.start("A")
    owners.page("P")
    deployed.run(*re.search(r"`paintline (undo [^`]+)`", owners.start("B"))[1].split())
    owners.start("B")
    assert owners.shop == "P"


def test_the_example_is_the_same_shop_once_it_is_stored(deployed):
    deployed.run("init", EXAMPLES / "shop.toml")
    assert _digest(deployed.desk.board.read().setup.shop) == deployed.desk.board.line.floor.shop_files.latest


def test_a_later_releases_new_setting_does_not_make_a_file_new():
    shop = Shop(workstations={"A": Workstation(), "B": Workstation(rotate=True)})
    later = defstruct("Later", [("ovens", int, 0)], bases=(Shop,), kw_only=True, frozen=True)(**asdict(shop))
    reordered = replace(shop, workstations=dict(reversed(shop.workstations.items())))
    assert _digest(shop) == _digest(later) and len({*map(_digest, (shop, replace(later, ovens=1), reordered))}) == 3


def test_up_staffs_a_workstation_that_is_added_and_keeps_it_through_a_restart(deployed, tmp_path):
    def await_agents(*names):
        until(lambda: live_agents(board.read(), board.store) == list(names), f"the agents of {names}")

    board, file = deployed.desk.board, tmp_path / "shop.toml"
    file.write_text(shop_text(["W1"]))
    up = deployed.spawn("up", file, "--port", 0)
    until(lambda: "inject" in up.out.read_text(), "the line to be set up")
    deployed.desk.record(ShopEdit(Shop(workstations={"W1": Workstation(), "W2": Workstation()})))
    await_agents("W1", "W2")
    up.terminate()
    up.wait(60)
    first_agent = board.read().agents["W2"]
    up = deployed.spawn("up", file, "--port", 0)
    until(lambda: board.read().agents.get("W2") != first_agent, "a new agent for W2")
    assert "keeps its own shop" in up.err.read_text() and list(board.line.setup.shop.workstations) == ["W1", "W2"]
