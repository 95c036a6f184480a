import os
import signal
import subprocess
from urllib.parse import urlsplit

import pytest
import yaml

from tests.deployments.platforms import ROOT, containers_of, deploy, shop_text, workloads
from tests.support.cases import EXAMPLES
from tests.support.deployed import until
from tests.support.servers import missing

OLDEST_AND_NEWEST = ("1.31", "1.37")


@pytest.fixture(scope="module")
def example():
    return deploy("kubernetes", EXAMPLES / "shop.toml")


def of_kind(kind, text):
    return {it["metadata"]["name"]: it for it in yaml.safe_load_all(text) if it["kind"] == kind}


def validate(document, version):
    try:
        import kubernetes_validate
    except ImportError:
        missing("needs kubernetes-validate")
    return kubernetes_validate.validate(document, version, strict=True)


@pytest.mark.parametrize("version", OLDEST_AND_NEWEST)
@pytest.mark.parametrize("flags", [[], ["--existing-servers", "--line", "007", "--policy", "paper"]])
def test_the_manifests_are_valid(version, flags):
    documents = list(yaml.safe_load_all(deploy("kubernetes", "-", *flags, stdin=shop_text(["1", "-塗装 $"]))))
    assert [validate(document, version) for document in documents] == [version] * (6 if flags else 10)


def test_the_validator_notices_a_misspelt_field(example):
    agent = of_kind("Deployment", example)["paintline-main-agent-w1"]
    agent["spec"]["template"]["spec"]["containers"][0]["livenesProbe"] = {}
    with pytest.raises(Exception, match="livenesProbe"):
        validate(agent, OLDEST_AND_NEWEST[-1])


def test_each_workstation_has_one_agent_even_during_an_update(example):
    deployments = of_kind("Deployment", example)
    for n in range(1, 13):
        spec = deployments[f"paintline-main-agent-w{n}"]["spec"]
        assert (spec["replicas"], spec["strategy"]) == (1, {"type": "Recreate"})


def test_every_pod_is_limited_probed_and_unprivileged(example):
    for workload in workloads(example):
        pod = workload["spec"]["template"]["spec"]
        assert pod["securityContext"]["runAsNonRoot"]
        assert "initContainers" in pod or {"readinessProbe", "livenessProbe"} <= pod["containers"][0].keys()
        for container in pod["containers"] + pod.get("initContainers", []):
            resources = container["resources"]
            assert resources["limits"].keys() == resources["requests"].keys() == {"cpu", "memory"}
            assert container["securityContext"]["capabilities"] == {"drop": ["ALL"]}


def test_every_selector_finds_its_own_pod_among_those_of_two_lines(example):
    both = example + "---\n" + deploy("kubernetes", "-", "--line", "other", stdin=shop_text(["W1"]))
    pods = {it["metadata"]["name"]: it["spec"]["template"]["metadata"]["labels"] for it in workloads(both)}
    selecting = [it for it in yaml.safe_load_all(both) if "selector" in it.get("spec", ())]
    assert len(selecting) == 18 + 7 + 2
    for document in selecting:
        selector = document["spec"]["selector"]
        wanted = selector.get("matchLabels", selector).items()
        assert [name for name, labels in pods.items() if wanted <= labels.items()] == [document["metadata"]["name"]]


def test_the_urls_lead_to_ports_that_the_servers_open(example):
    settings = containers_of("kubernetes", example)["agent-w1"].environment
    pods = {it["metadata"]["name"]: it["spec"]["template"]["spec"]["containers"][0] for it in workloads(example)}
    for url in (urlsplit(settings["PAINTLINE_AMQP_URL"]), urlsplit(settings["PAINTLINE_REDIS_URL"])):
        assert url.port in [port["port"] for port in of_kind("Service", example)[url.hostname]["spec"]["ports"]]
        assert url.port in [port["containerPort"] for port in pods[url.hostname]["ports"]]


def test_the_secret_is_empty_so_that_applying_again_keeps_its_passwords(example):
    assert of_kind("Secret", example)["paintline-main"].keys() == {"apiVersion", "kind", "metadata", "type"}


def test_a_new_shop_changes_the_pod_of_init_and_restarts_no_other():
    before, after = (deploy("kubernetes", "-", stdin=shop_text(names)) for names in (["A 1"], ["A.1", "A 1"]))
    changed = [name for name, old in of_kind("Deployment", before).items() if of_kind("Deployment", after)[name] != old]
    assert changed == ["paintline-main-init"] and not of_kind("Job", after)


def test_the_pod_of_init_sleeps_until_it_is_told_to_stop(example):
    (asleep,) = of_kind("Deployment", example)["paintline-main-init"]["spec"]["template"]["spec"]["containers"]
    with subprocess.Popen(asleep["command"], start_new_session=True) as shell:
        try:
            until(lambda: subprocess.run(["pgrep", "-P", str(shell.pid)], capture_output=True).stdout, "its sleep")
            shell.terminate()
            assert shell.wait(60) == 0
        finally:
            os.killpg(shell.pid, signal.SIGKILL)


def test_the_manifests_give_the_manuals_commands(example):
    manual = (ROOT / "docs" / "deploying.md").read_text()
    commands = [line[4:].replace("FILE", "line.yml") for line in example.splitlines() if line.startswith("#   ")]
    assert len(commands) == 6 and set(commands) <= set(manual.splitlines())
