"""The deployments' own commands, settings and health checks, against real servers but with no engine."""

import json

import httpx
import pytest

from tests.deployments.host import Host
from tests.deployments.platforms import PASSWORDS, ROLE_TOKENS, ROOT, containers_of, deploy, shop_text, workloads
from tests.support.cases import EXAMPLES
from tests.support.deployed import fresh_name, until
from tests.support.private import PrivateRabbitMQ, listens

INJECT = ["paintline", "inject", "-", "--wait", "--json"]


def bring_up(host):
    """In the order that the Compose file asks for."""
    processes = {"redis": host.start("redis")}
    host.await_health("redis")
    init = host.run("init", host.containers["init"].words)
    assert init.returncode == 0, init.stderr
    agents = [name for name in host.containers if name.startswith("agent-")]
    assert not host.healthy(agents[0])
    processes |= {name: host.start(name) for name in ("web", *agents)}
    host.await_health(*agents)
    until(lambda: listens(host.web_port), "the web page")
    return processes


def plan_of(done):
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def get_plan(host, token, host_name):
    headers = {"Authorization": f"Bearer {token}", "Host": host_name}
    return httpx.get(f"http://127.0.0.1:{host.web_port}/api/plan", headers=headers, trust_env=False, timeout=60)


def redis_setting(host, name):
    return host.run("redis", ["sh", "-c", f"redis-cli config get {name}"]).stdout.decode().split()[-1]


def redis_log(folder):
    (log,) = folder.glob("redis/appendonlydir/*.incr.aof")
    return log


@pytest.mark.faults
@pytest.mark.parametrize(("platform", "web_name"), [("compose", "web"), ("kubernetes", "{}-web.default.svc")])
def test_a_deployment_settles_a_batch_and_keeps_it_through_a_power_cut(platform, web_name, amqp_url, tmp_path):
    line, names = fresh_name(), ["-Łódź $HOME", "booth.1"]
    printed = deploy(platform, "-", "--line", line, "--policy", "paper", stdin=shop_text(names).encode("utf-16"))
    with Host(containers_of(platform, printed, PASSWORDS | ROLE_TOKENS), tmp_path, amqp_url) as host:
        processes = bring_up(host)
        plan = plan_of(host.run("web", INJECT, b"width,height,quantity\n500,700,6\n"))
        assert (plan["settled"], plan["policy"], plan["makespan"]) == (True, "paper", 3)
        assert {row["workstation"] for row in plan["assignments"]} == set(names)

        web_name = web_name.format(f"paintline-{line}")
        assert get_plan(host, "wrong", web_name).status_code == 401
        assert all(get_plan(host, token, web_name).is_success for token in ROLE_TOKENS.values())
        settings = [redis_setting(host, name) for name in ("appendfsync", "maxmemory-policy", "requirepass")]
        assert settings == ["always", "noeviction", PASSWORDS["REDIS_PASSWORD"]]

        processes["redis"].kill()
        processes["redis"].wait()
        assert not host.healthy("redis")
        with redis_log(tmp_path).open("ab") as log:
            log.write(bytes(4096))
        host.start("redis")
        host.await_health("redis")
        assert host.run("init", host.containers["init"].words).returncode == 0
        until(lambda: get_plan(host, PASSWORDS["PAINTLINE_TOKEN"], web_name).is_success, "the page to answer")
        assert get_plan(host, PASSWORDS["PAINTLINE_TOKEN"], web_name).json()["assignments"] == plan["assignments"]

        assert (
            host.run("web", ["paintline", "init", "/dev/stdin"], shop_text([*names, "added"]).encode()).returncode == 0
        )
        assert b"keeps its own shop" in host.run("init", host.containers["init"].words).stderr
        assert "added" in get_plan(host, PASSWORDS["PAINTLINE_TOKEN"], web_name).json()["workstations"]


def test_redis_starts_after_a_torn_write_but_not_after_damage_to_what_it_acknowledged(tmp_path):
    def cli(words):
        return host.run("redis", ["sh", "-c", f"redis-cli {words}"]).stdout.strip()

    def restart(process, log_bytes):
        process.kill()
        process.wait()
        redis_log(tmp_path).write_bytes(log_bytes)
        return host.start("redis")

    with Host(containers_of("compose", (ROOT / "docker-compose.yml").read_text()), tmp_path, "") as host:
        redis = host.start("redis")
        host.await_health("redis")
        cli("set kept too")
        acknowledged = redis_log(tmp_path).read_bytes()
        cli("""eval 'redis.call("set", "torn", "a\\0\\0b") redis.call("del", "kept")' 0""")
        write = redis_log(tmp_path).read_bytes().removeprefix(acknowledged)
        for length in range(0, len(write), 7):
            redis = restart(redis, acknowledged + write[:length] + bytes(5000))
            host.await_health("redis")
            assert (cli("get kept"), cli("exists torn")) == (b"too", b"0")

        damaged = bytes(10) + acknowledged[10:]
        assert restart(redis, damaged).wait(60) != 0
        assert redis_log(tmp_path).read_bytes() == damaged


@pytest.mark.faults
def test_on_kubernetes_rabbitmq_raises_its_alarm_well_before_its_limit(tmp_path):
    printed = deploy("kubernetes", EXAMPLES / "shop.toml")
    (pod,) = [
        it["spec"]["template"]["spec"] for it in workloads(printed) if it["metadata"]["name"].endswith("rabbitmq")
    ]
    limit_bytes = int(pod["containers"][0]["resources"]["limits"]["memory"].removesuffix("Gi")) << 30
    with PrivateRabbitMQ(tmp_path, variables=containers_of("kubernetes", printed)["rabbitmq"].environment) as broker:
        assert 0.4 < int(broker.control("eval", "vm_memory_monitor:get_memory_limit().")) / limit_bytes < 0.7


@pytest.mark.faults
def test_the_committed_compose_file_runs_whole_with_its_own_broker_account(tmp_path):
    containers = containers_of("compose", (ROOT / "docker-compose.yml").read_text())
    broker = PrivateRabbitMQ(tmp_path / "broker", variables=containers["rabbitmq"].environment)
    with Host(containers, tmp_path, broker.port) as host:
        assert not host.healthy("rabbitmq") and not host.healthy("web")
        with broker:
            host.await_health("rabbitmq")
            assert broker.control("list_users").split() == ["paintline", "[administrator]"]
            processes = bring_up(host)
            host.await_health("web")
            plan = plan_of(host.run("web", INJECT, (EXAMPLES / "batch.csv").read_bytes()))
            assert plan["settled"] and not plan["unplanned"]
            assert list(plan["workstations"].values()) == ["working"] * 12
        until(lambda: not host.healthy("agent-w1"), "the health check to notice that RabbitMQ has gone")
        for name in ("agent-w1", "web"):
            processes[name].terminate()
            assert processes[name].wait(60) == 0
