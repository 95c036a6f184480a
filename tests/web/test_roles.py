"""The planner, the floor and a wall screen, each with a token of its own."""

import httpx
import pytest
from playwright.sync_api import expect

from blackboard.errors import BadInput
from coordinator.web import server
from coordinator.web.access import Access
from coordinator.web.app import create_app
from tests.web.helpers import SHOP, act, address_of, client_of, decoded, doors, go, press
from tests.web.looks import check_looks

TOKENS = {"planner": "hush planner", "floor": "hush&floor", "view": "hush-view"}
ACCESS = {"token": TOKENS["planner"], "floor_token": TOKENS["floor"], "view_token": TOKENS["view"]}

# The manual's table. Every role may GET whatever is not named here.
READ_BY_THE_PLANNER_ALONE = {"/api/sign-in"}
POSTED_BY_THE_FLOOR = {
    *(f"/api/{words}" for words in ("gate", "advance", "station/down", "station/up", "tool/set", "undo")),
    *(f"/api/part/{verb}" for verb in ("done", "load", "unload", "reject", "repaint", "hold", "resume")),
}


def bearer(role):
    return {"Authorization": f"Bearer {TOKENS[role]}"}


@pytest.fixture
def client(site):
    """The planner's, on a line with doors."""
    with site.desk() as desk:
        desk.inject(doors(6))
        desk.settle()
    with client_of(site, **ACCESS) as client:
        client.headers.update(bearer("planner"))
        yield client


def is_refused(client, role, method, path):
    # No action takes this body, so none is carried out. The answer is left unread, as a stream has no end.
    with client.stream(method, path, headers=bearer(role), content=b"?" if method == "POST" else None) as answer:
        assert answer.status_code != 401
        return answer.status_code == 403


def test_every_route_for_every_role(client):
    paths = client.get("/openapi.json").json()["paths"]
    routes = {(method.upper(), path) for path, methods in paths.items() for method in methods}
    routes |= {("GET", path) for path in ("/", "/openapi.json", "/static/main.js")}
    reading = {route for route in routes if route[0] == "GET" and route[1] not in READ_BY_THE_PLANNER_ALONE}
    reporting = routes & {("POST", path) for path in POSTED_BY_THE_FLOOR}
    assert len(reading) > 20 and len(reporting) >= 9 and ("POST", "/api/order/cancel") in routes
    for role, allowed in {"planner": routes, "floor": reading | reporting, "view": reading}.items():
        let_in = {route for route in routes if not is_refused(client, role, *route)}
        assert let_in == allowed, f"for the {role} token; a new route is opened in coordinator/web/roles.py"


def test_a_new_route_is_the_planners_alone(site, monkeypatch):
    def with_a_new_route(site, access):
        guard = create_app(site, access)
        guard._app.add_api_route("/api/part/new", lambda: "done", methods=["GET", "POST"])
        return guard

    monkeypatch.setattr(server, "create_app", with_a_new_route)
    with client_of(site, **ACCESS) as client:
        for method in ("GET", "POST"):
            answers = {role: client.request(method, "/api/part/new", headers=bearer(role)) for role in TOKENS}
            assert [answer.status_code for answer in answers.values()] == [200, 403, 403]
            assert answers["view"].json() == {"error": "the view token does not allow this; ask the planner"}


def test_the_floor_undoes_only_what_it_could_have_reported(client):
    def undo(**body):
        return client.post("/api/undo", json=body, headers=bearer("floor"))

    stop = act(client, "station/down", name="W1")["entry"]
    cancellation = act(client, "part/cancel", part="D0")["entry"]
    journal = client.get("/api/log").json()
    for refused in (undo(), undo(entry=cancellation)):
        assert refused.status_code == 403 and f"entry {cancellation} (part cancel)" in refused.json()["error"]
    assert undo(entry=stop - 1).status_code == 403  # the batch, though the cancellation stands in its way too
    assert client.get("/api/log").json() == journal
    act(client, "undo")
    assert undo().json()["text"].startswith(f"Undid entry {stop} ")


def test_a_cookie_carries_the_role_of_its_token_and_the_planners_outlives_new_tokens(site, client):
    with client_of(site, token=TOKENS["planner"]) as before:
        (planners,) = before.get("/", params={"token": TOKENS["planner"]}).cookies.values()
    del client.headers["Authorization"]
    told = {}
    for role, token in reversed(TOKENS.items()):
        client.get("/", params={"token": token})
        told[role] = client.get("/api/role").json()
        assert told[role]["role"] == role
        assert client.post("/api/part/urgent", json={"part": "D0"}).status_code == (200 if role == "planner" else 403)
    assert list(client.cookies.values()) == [planners]
    assert (told["planner"]["actions"], told["view"]["actions"]) == (None, [])
    assert {"/api/" + action.replace(" ", "/") for action in told["floor"]["actions"]} == POSTED_BY_THE_FLOOR


@pytest.mark.parametrize(
    ("tokens", "cause"),
    [
        ({"floor_token": "a"}, "PAINTLINE_FLOOR_TOKEN needs PAINTLINE_TOKEN too"),
        ({"token": "a", "view_token": "a"}, "PAINTLINE_VIEW_TOKEN must differ from PAINTLINE_TOKEN"),
        ({"token": "a", "floor_token": "b", "view_token": "b"}, "VIEW_TOKEN must differ from PAINTLINE_FLOOR_TOKEN"),
        ({"token": "a", "floor_token": "b\n"}, "PAINTLINE_FLOOR_TOKEN must be printable"),
    ],
)
def test_tokens_that_would_not_keep_the_roles_apart_are_refused(tokens, cause):
    with pytest.raises(BadInput, match=cause):
        Access(**tokens)


def test_the_sign_in_code_says_why_a_tablet_could_not_use_it(site):
    def ask(client, **query):
        return client.get("/api/sign-in", params={"booth": "W1"} | query, headers=bearer("planner"))

    with client_of(site, host="0.0.0.0", allow_hosts=("paint.example",), **ACCESS) as client:
        answer = ask(client, address="https://paint.example/line")
        assert answer.json()["link"] == "https://paint.example/line/?token=hush%26floor&booth=W1"
        assert (answer.json()["warning"], answer.headers["cache-control"]) == (None, "no-store")
        assert "to mean itself" in ask(client).json()["warning"]
        assert "--allow-host other.example" in ask(client, address="http://other.example").json()["warning"]
        assert "write the address like" in ask(client, address="paint.example").json()["error"]
        assert "unknown booth" in ask(client, booth="W9").json()["error"]
    with client_of(site, token=TOKENS["planner"]) as client:
        assert "set PAINTLINE_FLOOR_TOKEN" in ask(client).json()["error"]


def test_no_token_reaches_the_log_or_the_journal(deployed, monkeypatch):
    deployed.desk.init(SHOP)
    monkeypatch.setenv("PAINTLINE_VIEW_TOKEN", TOKENS["view"])
    process = deployed.spawn("serve", "--port", 0, "--token", TOKENS["planner"], "--floor-token", TOKENS["floor"])
    with httpx.Client(base_url=address_of(process), trust_env=False, timeout=60) as client:
        for role, token in TOKENS.items():
            assert client.get("/", params={"token": token}).status_code == 303
            answer = client.post("/api/tool/set", json={"name": "S1", "copies": len(role)}, headers=bearer(role))
            assert answer.status_code == (403 if role == "view" else 200)
        journal = client.get("/api/log").text
    log = process.out.read_text() + process.err.read_text()
    assert "now has 5 of S1" in log and "now has 5 of S1" in journal
    assert "hush" not in log + journal + repr(Access(**ACCESS))


def offered(page):
    """The labels of the buttons on Line, Orders, Gate and a booth's page, and in a part's dialog."""
    labels = set()
    for view, heading in (("orders", "Orders"), ("gate/next", "Gate before"), ("booths/W1", "W1"), ("search/D0", "D0")):
        page.evaluate("view => { location.hash = `#/${view}` }", view)
        expect(page.get_by_role("heading", level=1)).to_contain_text(heading)
        labels |= set(page.get_by_role("button").all_inner_texts())
    press(page, "D0")
    expect(page.get_by_role("dialog")).to_be_visible()
    return labels | set(page.get_by_role("button").all_inner_texts())


def test_the_page_offers_each_role_only_what_it_may_do(client, page):
    act(client, "gate")
    floors = {"End cycle", "Stop", "Open early", "✓ Painted", "Cannot paint it here", "Undo"}
    planners = {"Add part list", "Due date", "Cancel", "Archive finished lists", "Rush this door", "Cancel the door"}
    for role, expected in {"planner": floors | planners, "floor": floors, "view": set()}.items():
        page.goto(str(client.base_url.copy_with(params={"token": TOKENS[role]})))
        assert offered(page) & (floors | planners) == expected


def test_the_planners_code_signs_a_tablet_in_to_its_booth(client, page, new_page):
    page.goto(str(client.base_url.copy_with(params={"token": TOKENS["planner"]})))
    go(page, "Booths")
    press(page, "Sign a tablet in")
    page.get_by_role("combobox", name="Booth").select_option("W2")
    (link,) = decoded(page.get_by_role("img", name="signs in to W2").screenshot())
    check_looks(page, "the code that signs a tablet in")

    tablet = new_page()
    tablet.goto(link)
    expect(tablet.get_by_role("heading", level=1)).to_have_text("W2")
    expect(tablet.get_by_role("navigation")).to_be_hidden()
    assert "hush" not in tablet.url
    assert tablet.evaluate("async () => (await (await fetch('api/role')).json()).role") == "floor"
    tablet.get_by_role("heading", level=1).click()
    tablet.wait_for_selector(":fullscreen")
