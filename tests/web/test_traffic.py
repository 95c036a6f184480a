import socket
from itertools import islice

from blackboard.stored.records import Part
from coordinator.running.embedded import plan_parts
from coordinator.traffic.recent import MOST_NEGOTIATIONS, RecentTraffic
from coordinator.traffic.replay import augmenting_paths
from tests.web.helpers import SHOP, claim, client_of, events


def parts(stream, count):
    return [entry.get("parts", entry["type"]) for _, entry in islice(stream, count)]


def test_events_start_now_and_resume_without_loss_or_repeats(site, client):
    with events(client) as stream:
        site.traffic.add(claim("a"))
        last_id, entry = next(stream)
        assert entry["parts"] == ["a"]
    site.traffic.add(claim("b"))
    site.traffic.add(claim("c", sender="W2"))
    with events(client, last_id) as stream:
        site.traffic.add(claim("d"))
        assert parts(stream, 3) == [["b"], ["c"], ["d"]]
    with events(client, last_id, workstation="W1") as stream:
        assert parts(stream, 2) == [["b"], ["d"]]


def test_a_viewer_who_is_too_late_or_from_another_run_is_told_of_the_gap(site):
    site.traffic = RecentTraffic(most_entries=2)
    start = site.traffic.last_id
    for name in "abc":
        site.traffic.add(claim(name))
    with client_of(site) as client:
        for last_id in (start, start + 10**9):
            with events(client, last_id) as stream:
                assert parts(stream, 3) == ["gap", ["b"], ["c"]]
        with events(client, 0) as stream:
            assert parts(stream, 2) == [["b"], ["c"]]


def test_nothing_piles_up_for_a_viewer_who_stops_reading(site):
    site.traffic = RecentTraffic(most_bytes=3_000_000)
    with client_of(site) as client, socket.create_connection((client.base_url.host, client.base_url.port)) as stalled:
        stalled.settimeout(60)
        stalled.sendall(b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
        received = bytearray(stalled.recv(1000))
        # Another viewer keeps pace, which shows that the server had the time to send all 40 MB to both.
        with events(client) as stream:
            for _ in range(16):
                site.traffic.add(claim("x" * 2_500_000))
                assert next(stream)[1]["type"] == "claim"
        site.traffic.add(claim("the end"))
        while b"the end" not in received[-1000:]:
            received += stalled.recv(1 << 20)
    assert b'{"type":"gap"}' in received
    assert len(received) < 20_000_000  # no more than the sockets hold


def test_kept_traffic_is_bounded_and_says_what_it_has_lost():
    traffic = RecentTraffic(most_bytes=1000)
    for number in range(100):
        traffic.add(claim(f"P{number}", negotiation=1 + number // 40))
    _, kept = traffic.after(0, 1000)
    assert 900 < sum(len(entry.json) for entry in kept) <= 1000
    (heard,) = traffic.negotiations()
    assert (heard.number, heard.claimed, heard.complete) == (3, 20, False)
    assert traffic.entries_of(heard.id)[-1]["parts"] == ["P99"]


def test_a_gap_marks_only_the_negotiation_that_it_cuts_short():
    traffic = RecentTraffic()
    traffic.add(claim("a"))
    traffic.add({"type": "settled", "from": "W1", "negotiation": 1})
    traffic.add_gap()
    traffic.add(claim("b", negotiation=2))
    traffic.add_gap()
    second, first = traffic.negotiations()
    assert (first.complete, second.complete) == (True, False)
    assert [entry["type"] for entry in traffic.entries_of(second.id)] == ["claim"]


def test_quiet_negotiations_do_not_crowd_out_the_others():
    traffic = RecentTraffic()
    traffic.add(claim("a"))
    for number in range(2, 3 * MOST_NEGOTIATIONS):
        traffic.add({"type": "settled", "from": "W1", "negotiation": number})
    assert [heard.number for heard in traffic.negotiations()] == [1]


def test_the_example_is_figures_2_and_3(client):
    replay = client.get("/api/negotiations/paper").json()
    assert {(step["type"], step["from"], step["to"], *step["parts"]) for step in replay["steps"] if step["to"]} == {
        ("request", "W3", "W2", "b"),
        ("request", "W2", "W1", "a"),
        ("failure", "W1", "W2", "a"),
        ("failure", "W2", "W3", "b"),
        ("request", "W3", "W4", "c"),
        ("release", "W4", "W3", "c"),
        ("acknowledgement", "W3", "W4", "c"),
    }
    (path,) = replay["paths"]
    assert path["text"] == "W3 → c → W4 → d"
    assert [replay["steps"][at]["type"] for at in path["steps"]] == ["request", "release", "acknowledgement", "claim"]


def test_a_path_through_several_workstations_is_found_whole():
    graph = {"a": (("W1", "W2"), "W2"), "b": (("W2", "W3"), "W3"), "c": (("W3",), None)}
    chain = [Part(part_id=name, part_dim=(500, 700), workstations=on, start=at) for name, (on, at) in graph.items()]
    plan_parts(SHOP, chain, "paper", trace=(trace := []).append)
    assert [path.text for path in augmenting_paths(trace)] == ["W1 → a → W2 → b → W3 → c"]


def test_a_replay_is_filtered_and_an_unknown_one_is_refused(client):
    def texts(**query):
        return [step["text"] for step in client.get("/api/negotiations/paper", params=query).json()["steps"]]

    assert texts(workstation="W1", type="request") == ["W2 asks W1 for a"]
    assert texts(part="d") == ["W4 claims d", "W4 books a cycle for d"]
    assert "did you mean 'request'" in client.get("/api/events?type=requests").json()["error"]
    assert client.get("/api/negotiations/1").status_code == 404
