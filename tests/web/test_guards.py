import pytest

from blackboard.errors import BadInput
from coordinator.web.access import Access
from coordinator.web.guard import UPLOAD_BYTES
from tests.web.helpers import client_of

TOKEN = "a long secret"
BEARER = {"Authorization": f"Bearer {TOKEN}"}


def cycle(client):
    return client.get("/api/plan").json()["cycle"]


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "paint.example.com"])
def test_an_address_beyond_loopback_needs_a_token(host):
    with pytest.raises(BadInput, match="set PAINTLINE_TOKEN"):
        Access(host=host)
    assert Access(host=host, token=TOKEN).host == host


def test_every_route_but_healthz_needs_the_token(site):
    with client_of(site, token=TOKEN) as client:
        paths = client.get("/openapi.json", headers=BEARER).json()["paths"]
        routes = [(method, path) for path, methods in paths.items() for method in methods if path != "/healthz"]
        routes += [("get", path) for path in ("/", "/openapi.json", "/static/main.js", f"/api/plan?token={TOKEN}")]
        assert len(routes) > 20
        for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": "Bearer é".encode()}):
            assert {client.request(*route, headers=headers).status_code for route in routes} == {401}
        assert client.get("/api/plan", headers=BEARER).json()["cycle"] == 0
        assert client.get("/healthz", headers={"Host": "unknown.example"}).json() == {"status": "ok"}


def test_a_token_in_the_address_becomes_a_cookie_that_does_not_hold_it(site):
    with client_of(site, token=TOKEN) as client:
        assert client.get("/", params={"token": "wrong"}).status_code == 401
        assert not client.cookies
        answer = client.get("/", params={"token": TOKEN})
        assert (answer.status_code, answer.headers["location"]) == (303, "./")
        assert "HttpOnly" in answer.headers["set-cookie"] and "secret" not in answer.headers["set-cookie"]
        assert cycle(client) == 0
        (name,) = client.cookies.keys()
        client.cookies.clear()
        assert client.get("/api/plan", headers={"Cookie": f"{name}=guess"}).status_code == 401


def test_only_the_pages_own_origin_may_write(client):
    for headers in (
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://["},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ):
        assert client.post("/api/advance", headers=headers).status_code == 403
    assert cycle(client) == 0
    client.post("/api/advance", headers={"Origin": str(client.base_url).rstrip("/")})
    assert cycle(client) == 1


@pytest.mark.parametrize(
    ("access", "known", "unknown"),
    [
        ({}, ["localhost:9", "LOCALHOST", "[::1]:9"], ["other.example", "localhost.other.example", "192.0.2.1"]),
        (
            {"host": "0.0.0.0", "token": TOKEN, "allow_hosts": ("web", "Paint.example:443")},
            ["localhost:9", "web:8000", "paint.example", "192.0.2.1:8000"],
            ["other.example", "other.example@web", "web/x", "web:x", "["],
        ),
    ],
)
def test_unknown_hosts_are_refused(site, access, known, unknown):
    with client_of(site, **access) as client:
        answers = {host: client.get("/api/plan", headers=BEARER | {"Host": host}) for host in known + unknown}
    assert [host for host, answer in answers.items() if answer.status_code == 200] == known
    assert all("--allow-host" in answers[host].json()["error"] for host in unknown)


def test_oversized_bodies_are_refused_whether_or_not_they_announce_their_length(client):
    def chunks():
        yield b"width,height\n500,700\n"
        yield from [b"\n" * 1_000_000] * (UPLOAD_BYTES // 1_000_000 + 1)

    for content in (chunks(), b"".join(chunks())):
        answer = client.post("/api/batches", content=content)
        assert (answer.status_code, answer.json()["error"]) == (413, "the request is larger than the limit of 50 MB")
    assert client.post("/api/advance", content=b"{}" + b" " * 70_000).status_code == 413
    plan = client.get("/api/plan").json()
    assert (plan["cycle"], plan["assignments"]) == (0, [])


def test_the_page_may_load_nothing_from_elsewhere_and_only_assets_are_served(client):
    policy = client.get("/").headers["content-security-policy"]
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy
    assert client.get("/static/%2e%2e/app.py").status_code == 404
