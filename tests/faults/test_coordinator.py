"""Commands are killed, sent at the same time, and sent again."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from blackboard.errors import BadInput
from coordinator.floor.events.decisions import PartCancel, PartMove
from coordinator.running.remote import remote_desk
from tests.faults.rig.line import WRITTEN, tangled_parts
from tests.support.deployed import until

pytestmark = pytest.mark.faults


def part_list(line, parts):
    path = line.folder / f"{parts[0].part_id}.csv"
    rows = "".join(f"{part.part_id},596,716,{' '.join(part.workstations)}\n" for part in parts)
    path.write_text(f"id,width,height,workstations\n{rows}")
    return path


def at_once(line, *jobs):
    """Each job gets a desk of its own, as each operator has."""

    def run(job):
        desk = remote_desk(line.servers)
        try:
            return job(desk)
        except BadInput as refusal:
            return refusal
        finally:
            desk.board.store.close()

    with ThreadPoolExecutor(len(jobs)) as operators:
        return list(operators.map(run, jobs))


@pytest.mark.parametrize(
    ("marker", "stored"), [(b'"part_id":"P2500"', 0), (WRITTEN, 3000)], ids=["most of it sent", "awaiting the reply"]
)
def test_a_killed_inject_leaves_all_or_none_and_can_be_run_again(line, proxy_to, marker, stored):
    line.set_up()
    redis = proxy_to(line.servers.redis_url)
    words = "inject", part_list(line, tangled_parts(3000)), "--batch", "order"
    trap = redis.trap(marker)
    command = line.spawn(*words, "--redis-url", redis.url)
    until(lambda: trap.sprung)
    command.kill()
    command.wait()
    assert (len(line.board.read().parts), len(line.board.store.batches())) == (stored, bool(stored))

    assert ("already injected" in line.run(*words).stdout) == bool(stored)
    assert (len(line.board.read().parts), len(line.board.store.batches())) == (3000, 1)


def test_two_operators_inject_and_advance_at_once(line):
    line.set_up("lookahead")
    line.start()
    first, second = tangled_parts(150, "A"), tangled_parts(150, "B")
    line.parts = first + second
    injections = [line.spawn("inject", part_list(line, parts)) for parts in (first, second)]
    assert [command.wait(60) for command in injections] == [0, 0]
    assert sorted(batch.number for batch in line.board.store.batches()) == [1, 2]

    def shift(desk):
        return [opening for _ in range(30) for opening in desk.advance(1).openings]

    one, other = at_once(line, shift, shift)
    assert line.board.read().floor.cycle == 60
    line.assert_painted_once([*one, *other, *line.work_off()])


def test_two_operators_overrule_the_same_parts_at_once(line):
    line.set_up("lookahead")
    line.start()
    line.desk.inject(line.parts)
    line.settled()
    for part in line.parts[:10]:
        name, target = part.part_id, part.workstations[0]
        moved, cancelled = at_once(
            line,
            lambda desk, name=name, to=target: desk.record(PartMove(name, to)),
            lambda desk, name=name: desk.record(PartCancel(name)),
        )
        [stored] = line.board.store.output([name])
        assert cancelled.changed and stored.part_status == "cancelled"
        assert stored.pin == (None if isinstance(moved, BadInput) else target)
    line.parts = line.parts[10:]
    line.assert_recovers()


def test_the_same_command_from_two_places_is_carried_out_once(line):
    line.set_up("lookahead")
    line.start()
    line.desk.inject(line.parts)
    for n in range(1, 6):
        at_once(line, *[lambda desk, n=n: desk.advance(3, command=f"press {n}")] * 2)
        assert line.board.read().floor.cycle == 3 * n


@pytest.mark.parametrize("lost", [b'"command":"k"', WRITTEN], ids=["request", "reply"])
def test_a_command_whose_request_or_reply_is_lost_ends_one_cycle(line, proxy_to, lost):
    line.set_up("lookahead")
    line.start()
    line.desk.inject(line.parts)
    line.desk.gate()
    redis = proxy_to(line.servers.redis_url)
    trap = redis.trap(lost, hang_up=True)
    assert "Cycle 1 has ended" in line.run("advance", "--once", "k", "--redis-url", redis.url).stdout
    assert trap.sprung
    assert "already carried out" in line.run("advance", "--once", "k").stdout
    assert line.board.read().floor.cycle == 1


def test_an_advance_that_gives_up_says_how_far_it_got_and_its_retry_ends_only_the_rest(line):
    line.set_up("lookahead")
    line.start()
    line.desk.inject(line.parts)
    line.desk.gate()
    for agent in line.agents.values():
        agent.kill()
    failed = line.run("advance", 50, "--once", "k", "--timeout", 0.2, status=1)
    assert "40 of the 50 cycles had ended" in failed.stderr
    line.start()
    line.run("advance", 50, "--once", "k")
    assert line.board.read().floor.cycle == 50
