"""The server loses Redis or RabbitMQ in mid-run, while the agents keep both."""

from contextlib import contextmanager
from itertools import islice

from msgspec.structs import replace
from playwright.sync_api import expect

from blackboard.stored.records import Part
from coordinator.web.site import deployed_site
from tests.faults.rig.proxy import Proxy
from tests.support.deployed import until
from tests.web.helpers import SHOP, client_of, doors, events, forgive_failed_requests, go, press


@contextmanager
def server_behind_proxy(deployed, setting):
    deployed.desk.init(SHOP)
    deployed.start_agents()
    deployed.desk.settle()
    with (
        Proxy(getattr(deployed.servers, setting)) as proxy,
        deployed_site(replace(deployed.servers, **{setting: proxy.url})) as site,
        client_of(site) as client,
    ):
        until(lambda: site.broker_trouble is None, "the server to hear the traffic")
        yield proxy, client


@contextmanager
def outage(proxy, deployed):
    proxy.refusing = True
    trap = proxy.trap(deployed.servers.line.encode(), hang_up=True)  # every key and every probe names the line
    until(lambda: trap.sprung, "the connection to be cut")
    yield
    proxy.refusing = False


def test_without_redis_the_page_keeps_the_line_as_it_was_and_then_catches_up(deployed, page):
    with server_behind_proxy(deployed, "redis_url") as (proxy, client):
        page.goto(str(client.base_url))
        expect(page.locator("#state")).to_contain_text("Up to date")
        with outage(proxy, deployed):
            expect(page.locator("#banners")).to_contain_text("This is the line as it was at")
            deployed.desk.inject(doors(9))
            deployed.desk.settle()
            expect(page.locator("#state")).to_contain_text("Out of date")
            expect(page.locator("main")).to_contain_text("No work")
            expect(page.get_by_role("button", name="Add part list")).to_be_disabled()
        expect(page.locator("button.chip")).to_have_count(9)
        expect(page.locator("#banners")).to_be_empty()
        go(page, "Gate")
        press(page, "Open the gate")
        expect(page.locator("main")).to_contain_text("Opened")
        page.close()
    forgive_failed_requests(page)


def test_without_rabbitmq_actions_still_work_and_the_lost_traffic_is_a_gap(deployed, page):
    with server_behind_proxy(deployed, "amqp_url") as (proxy, client), events(client, part="late") as stream:
        page.goto(str(client.base_url))
        with outage(proxy, deployed):
            expect(page.locator("#banners")).to_contain_text("No traffic can be heard")
            assert "paintline_broker_up 0.0" in client.get("/metrics").text
            report = client.post("/api/batches", content=b"width,height,quantity\n500,700,9\n").json()
            assert report["effect"]["finish_after"] == 3
        expect(page.locator("#banners")).to_be_empty()
        deployed.desk.inject([Part(part_id="late", part_dim=(500, 700), opn_type="white")])
        assert [entry["type"] for _, entry in islice(stream, 2)] == ["gap", "claim"]
        page.close()


def test_absent_agents_are_not_to_be_started_while_rabbitmq_is_away(deployed, page, dead_port):
    deployed.desk.init(SHOP)
    servers = replace(deployed.servers, amqp_url=f"amqp://127.0.0.1:{dead_port}/")
    with deployed_site(servers) as site, client_of(site) as client:
        page.goto(str(client.base_url))
        expect(page.locator("#banners")).to_contain_text("They need RabbitMQ too")
        expect(page.locator("#banners")).not_to_contain_text("paintline up")
        page.close()
