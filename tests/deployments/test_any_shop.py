"""What both platforms promise: the shop and its names arrive as they were written."""

import re
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from coordinator.deployments.names import agent_name, deployment_name
from coordinator.reading.shop_file import parse_shop
from coordinator.reading.spelling import name_key
from tests.deployments.platforms import AWKWARD_NAMES, PASSWORDS, ROLE_TOKENS, containers_of, deploy, shop_text
from tests.support.cases import EXAMPLES

SHOP = EXAMPLES / "shop.toml"
both_platforms = pytest.mark.parametrize("platform", ["compose", "kubernetes"])


def shop_given_to(init):
    """Run the container's own script, with a `paintline` that prints what it is given."""
    shell, flag, script, *words = init.words
    script = f'paintline() {{ cat "$2"; }}; {script}'
    return subprocess.run([shell, flag, script, *words], capture_output=True, check=True).stdout


@both_platforms
def test_awkward_names_reach_their_agents_unchanged(platform):
    text, line = shop_text(AWKWARD_NAMES), 'Hall "$(B)" ${C}: é'
    printed = deploy(platform, "-", "--line", line, stdin=text)
    containers = containers_of(platform, printed)
    agents = [container for name, container in containers.items() if name.startswith("agent-")]
    assert sorted(agent.words for agent in agents) == [["paintline", "agent", "--", n] for n in sorted(AWKWARD_NAMES)]
    assert {it.environment["PAINTLINE_LINE"] for it in (*agents, containers["init"], containers["web"])} == {line}
    assert shop_given_to(containers["init"]).decode() == text
    assert printed.isascii()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_a_shop_in_any_encoding_arrives_as_the_same_shop(encoding):
    data = "\r\n# Größe\r\n[workstations.'Tür']\r\n\twidth\xa0= [1, 2]\r\n[workstations.Z]".encode(encoding)
    init = containers_of("kubernetes", deploy("kubernetes", "-", stdin=data))["init"]
    arrived = parse_shop(shop_given_to(init), "init")
    assert arrived == parse_shop(data, "file")
    assert list(arrived.workstations) == ["Tür", "Z"]


def test_a_line_too_long_for_one_argument_arrives_whole():
    text = f"# {'long ' * 30_000}\n" + "\n" * 300 + shop_text(["W1"])
    assert shop_given_to(containers_of("kubernetes", deploy("kubernetes", "-", stdin=text))["init"]).decode() == text


@given(st.lists(st.text("aA1-. _éK\u212a", min_size=1, max_size=30) | st.text(min_size=1), unique_by=name_key))
def test_names_are_distinct_dns_labels(names):
    for made in (
        [f"{deployment_name('x' * 20)}-{agent_name(name)}" for name in names],
        [f"{deployment_name(name)}-{agent_name('x' * 26)}" for name in names],
    ):
        assert len(set(made)) == len(names)
        assert all(re.fullmatch("[a-z][-a-z0-9]{0,61}[a-z0-9]", name) for name in made)


def test_plain_names_stay_readable_and_lines_may_differ_in_case():
    assert [agent_name("W1"), agent_name("tall-doors")] == ["agent-w1", "agent-tall-doors"]
    assert agent_name("Tür 2").startswith("agent-tur-2--")
    assert deployment_name("main") == "paintline-main" != deployment_name("Main")


@both_platforms
def test_the_printers_own_passwords_stay_out(platform, monkeypatch):
    plain = deploy(platform, SHOP, "--existing-servers")
    monkeypatch.setenv("PAINTLINE_AMQP_URL", "amqp://user:hush@localhost/")
    monkeypatch.setenv("PAINTLINE_REDIS_URL", "redis://:hush@localhost/")
    monkeypatch.setenv("PAINTLINE_TOKEN", "hush")
    assert deploy(platform, SHOP, "--existing-servers") == plain


@both_platforms
@pytest.mark.parametrize("tokens", [ROLE_TOKENS, {}], ids=["with the roles' tokens", "from before there were roles"])
def test_the_page_alone_gets_the_roles_tokens_and_needs_neither(platform, tokens):
    containers = containers_of(platform, deploy(platform, "-", stdin=shop_text(["W1"])), PASSWORDS | tokens)
    for name, container in containers.items():
        given = {variable: value for variable in ROLE_TOKENS if (value := container.environment.get(variable))}
        assert given == (tokens if name == "web" else {})


@both_platforms
def test_existing_servers_replace_the_bundled_ones(platform):
    given = {"PAINTLINE_AMQP_URL": "amqps://a:b@broker.example/", "PAINTLINE_REDIS_URL": "rediss://:c@store.example"}
    printed = deploy(platform, "-", "--existing-servers", stdin=shop_text(["W1"]))
    containers = containers_of(platform, printed, given | {"PAINTLINE_TOKEN": "t"})
    assert containers.keys() == {"init", "web", "agent-w1"}
    assert all(given.items() <= container.environment.items() for container in containers.values())


@both_platforms
@pytest.mark.parametrize(
    ("words", "stdin", "cause"),
    [
        (["absent.toml"], None, "absent.toml: cannot be read"),
        (["-"], "[workstations.W1]\nwidht = [1, 2]", "did you mean 'width'"),
        (["-"], "", "the shop needs at least one"),
        ([SHOP, "--image", "two words"], None, "--image"),
        ([SHOP, "--line", ""], None, "a line needs a short, printable name"),
    ],
)
def test_bad_input_is_refused_with_its_cause(platform, words, stdin, cause):
    assert cause in deploy(platform, *words, stdin=stdin, status=2)
