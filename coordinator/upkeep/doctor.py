"""Examine a deployed line from the servers up. Nothing on the line is changed."""

from collections.abc import Iterator

from blackboard.errors import Unreachable, UnreadableLine
from blackboard.line import Line
from blackboard.stored.records import FORMAT
from blackboard.stores.redis import RedisStore
from blackboard.stores.redis_whole import read_whole
from coordinator.plans.wording import counted, listed
from coordinator.running.remote import live_agents
from coordinator.upkeep.audit import audit, in_brief
from coordinator.upkeep.failover_checks import check_failover
from coordinator.upkeep.findings import Finding
from coordinator.upkeep.server_checks import check_rabbitmq, check_redis
from workstation_agent.servers import Servers

_AFTER_A_POWER_CUT = (
    'If it stops at once with "Bad file format" in its log, as after a power cut, copy its folder and run '
    "`redis-check-aof --fix appendonlydir/appendonly.aof.manifest` there."
)


def examine(servers: Servers) -> Iterator[Finding]:
    store = RedisStore(servers.redis_url, servers.line, servers.ca_file)
    yield from check_rabbitmq(servers)
    try:
        yield from check_redis(store)
        yield from check_failover(store)
        yield from _check_line(store)
    except Unreachable as error:
        yield Finding("redis", "fault", str(error), _AFTER_A_POWER_CUT if "cannot reach" in str(error) else "")
    except UnreadableLine as error:
        yield Finding("line", "fault", str(error))
    finally:
        store.close()


def _check_line(store: RedisStore) -> Iterator[Finding]:
    whole = read_whole(store)
    if whole is None:
        mend = "Set it up with `paintline init SHOP`, or bring it back with `paintline restore FILE`."
        yield Finding("line", "fault", f"There is no {store.describe()}: it is new, or Redis was emptied.", mend)
        return
    if faults := audit(whole.snapshot):
        mend = "Bring back a saved copy with `paintline restore FILE --reset`."
        yield Finding("invariants", "fault", f"{in_brief(faults)}.", mend)
        return
    line = Line(whole.snapshot)
    plan = "settled" if line.negotiation.settled else "not settled"
    state = f"{counted(line.floor.cycle, 'cycle')} ended, {counted(len(line.parts), 'door')} on the line"
    yield Finding("line", "ok", f"Format {FORMAT}, {state}; the plan is {plan}.")
    yield Finding("invariants", "ok", "No door is lost or in two places, and no tool is overbooked.")
    yield _check_agents(line, store)
    leases, names = store.leases(), line.setup.shop.workstations
    if dropped := {name: leases[name].dropped for name in names if name in leases and leases[name].dropped}:
        text = f"Unreadable messages were dropped: {listed(f'{n} by {name}' for name, n in dropped.items())}."
        yield Finding("messages", "warning", text, "Run one release on every agent, and let nothing else publish.")


def _check_agents(line: Line, store: RedisStore) -> Finding:
    live = live_agents(line, store)
    absent = [name for name in line.setup.shop.workstations if name not in live]
    if not absent:
        return Finding("agents", "ok", f"Every booth has a live agent ({len(live)}).")
    mend = "Start each with `paintline agent NAME`, or all with `paintline up SHOP`. One that runs logs what it lacks."
    needed = any(not line.floor.stop_of(name) for name in absent)
    return Finding("agents", "fault" if needed else "warning", f"No agent answers for {listed(absent)}.", mend)
