"""Apply the manifests to a real control plane, with the manual's own commands: `make check-kubernetes`.

No kubelet runs, so the tests read the pods that the controllers make. test_as_processes.py runs their commands.
"""

import json
import re
import subprocess
from base64 import b64decode

import pytest

from tests.deployments.platforms import PASSWORDS, ROLE_TOKENS, ROOT, deploy, shop_text
from tests.support.control_plane import control_plane
from tests.support.deployed import fresh_name, until

MANUAL = (ROOT / "docs" / "deploying.md").read_text()


def from_manual(pattern):
    return re.search(pattern, MANUAL, re.MULTILINE)[0]


APPLY = from_manual(r"^kubectl apply --filename .*")
APPLY_LARGE = from_manual(r"^kubectl apply --server-side .*")
FILL_SECRET = from_manual(r"^for key in (.*\n)+?done")


class Namespace:
    """It admits only pods that meet Kubernetes' strictest standard of security."""

    def __init__(self, variables, folder):
        self._variables, self._folder, name = variables, folder, fresh_name()
        self.run(f"kubectl create namespace {name} && kubectl config set-context --current --namespace {name}")
        self.run(f"kubectl label namespace {name} pod-security.kubernetes.io/enforce=restricted")

    def run(self, script):
        done = subprocess.run(
            ["sh", "-ec", script], env=self._variables, cwd=self._folder, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def apply(self, manifests, command=APPLY):
        (self._folder / "line.yml").write_text(manifests)
        return self.run(command)

    def items(self, kind):
        listed = json.loads(self.run(f"kubectl get {kind} --output json"))["items"]
        return [item for item in listed if "deletionTimestamp" not in item["metadata"]]

    def secret(self):
        (secret,) = self.items("secrets")
        return {key: b64decode(value).decode() for key, value in secret.get("data", {}).items()}

    def await_line(self, shop, *agents):
        """Wait for exactly one pod of each kind, with this shop in that of `init`. Gives the pods' ids."""

        def pods_if_right():
            pods = self.items("pods")
            by_component = {pod["metadata"]["labels"]["app.kubernetes.io/component"]: pod for pod in pods}
            if len(pods) == len(by_component) and by_component.keys() == {"init", "web", "redis", "rabbitmq", *agents}:
                spec = by_component["init"]["spec"]
                if "".join((spec.get("initContainers") or spec["containers"])[0]["args"]) == shop:
                    return {component: pod["metadata"]["uid"] for component, pod in by_component.items()}
            return None

        return until(pods_if_right, f"the pods of {agents}", seconds=120)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with control_plane(tmp_path_factory.mktemp("kubernetes")) as variables:
        yield variables


@pytest.fixture
def namespace(cluster, tmp_path):
    return Namespace(cluster, tmp_path)


def manifests(shop):
    return deploy("kubernetes", "-", stdin=shop)


def test_a_line_is_set_up_and_a_workstation_retired(namespace):
    two, one = shop_text(["W1", "W2"]), shop_text(["W1"])
    namespace.apply(manifests(two))
    namespace.run(FILL_SECRET)
    secret = namespace.secret()
    assert secret.keys() == {*PASSWORDS, *ROLE_TOKENS} and len(set(secret.values())) == 5
    before = namespace.await_line(two, "agent-w1", "agent-w2")
    namespace.apply(manifests(one))
    after = namespace.await_line(one, "agent-w1")
    assert [component for component in after if after[component] != before[component]] == ["init"]
    assert namespace.secret() == secret


@pytest.mark.parametrize("command", [APPLY, "kubectl apply --filename line.yml", APPLY_LARGE])
def test_going_back_to_an_earlier_shop_sets_it_again(namespace, command):
    first, second = (f"[line]\nbuffer = {places}\n" + shop_text(["W1"]) for places in (6, 8))
    ids = set()
    for shop in (first, second, first):
        namespace.apply(manifests(shop), command)
        ids.add(namespace.await_line(shop, "agent-w1")["init"])
    assert len(ids) == 3


def test_a_shop_outgrows_the_ordinary_apply_and_shrinks_again(namespace):
    small = shop_text(["W1"])
    large = small + f"# {'a long remark ' * 7}\n" * 3000
    namespace.apply(manifests(small))
    namespace.run(FILL_SECRET)
    secret, before = namespace.secret(), namespace.await_line(small, "agent-w1")
    with pytest.raises(AssertionError, match="Too long"):
        namespace.apply(manifests(large))
    for shop, command in ((large, APPLY_LARGE), (small, APPLY)):
        namespace.apply(manifests(shop), command)
        assert namespace.await_line(shop, "agent-w1")["redis"] == before["redis"]
    assert namespace.secret() == secret


def test_a_secret_from_before_the_roles_gains_their_tokens_and_keeps_its_own(namespace):
    namespace.apply(manifests(shop_text(["W1"])))
    namespace.run(f"kubectl patch secret paintline-main --patch '{json.dumps({'stringData': PASSWORDS})}'")
    namespace.run(FILL_SECRET)
    assert namespace.secret().keys() == {*PASSWORDS, *ROLE_TOKENS} and PASSWORDS.items() <= namespace.secret().items()
