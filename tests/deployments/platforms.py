"""Read a deployment as its platform would, down to the words and variables that each container starts with."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from tempfile import NamedTemporaryFile

import yaml
from click.testing import CliRunner

from coordinator.cli import main
from tests.support.cases import EXAMPLES
from tests.support.private import find_program
from tests.support.servers import missing

ROOT = EXAMPLES.parent
PASSWORDS = {name: os.urandom(12).hex() for name in ("RABBITMQ_PASSWORD", "REDIS_PASSWORD", "PAINTLINE_TOKEN")}
ROLE_TOKENS = {name: os.urandom(12).hex() for name in ("PAINTLINE_FLOOR_TOKEN", "PAINTLINE_VIEW_TOKEN")}  # optional
IMAGE_ENTRYPOINT, IMAGE_CHECK = ["paintline"], ["healthy"]  # check_image.py holds the image to these
AWKWARD_NAMES = [
    *("Booth 1", "booth.1", "booth-1", "$HOME", "$(NAMESPACE) ${X} $$", "--help", "Łódź", "塗装", "🎨"),
    *("web", "007", "no", 'say "a\\b" # c: d', "{{ x }} `y` %s", "x" * 59 + "a", "x" * 59 + "b"),
]


@dataclass
class Container:
    words: list[str]
    environment: dict[str, str]
    check: list[str] | None  # the health check, where it is a command


def deploy(*words, status=0, stdin=None):
    done = CliRunner().invoke(main, ["deploy", *map(str, words)], input=stdin, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done.stderr if status else done.stdout


def shop_text(names):
    return "".join(f"[workstations.'{name}']\n" for name in names)


def compose_config(text, variables=PASSWORDS):
    """Compose's own verdict on a file. It needs no engine."""
    program = [found] if (found := find_program("docker-compose")) else ["docker", "compose"]
    if not found and (not shutil.which("docker") or _run([*program, "version"]).returncode):
        missing("needs Docker Compose")
    with NamedTemporaryFile() as empty:  # in place of a developer's own .env
        words = [*program, "--project-directory", ROOT, "--env-file", empty.name, "--file", "-", "config"]
        return _run(words, text, variables)


def containers_of(platform, text, variables=PASSWORDS):
    return {"compose": _compose_containers, "kubernetes": _kubernetes_containers}[platform](text, variables)


def workloads(text):
    return [document for document in yaml.safe_load_all(text) if "template" in document.get("spec", ())]


def _run(words, stdin=None, variables=None):
    environment = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ} | (variables or {})
    return subprocess.run(words, input=stdin, env=environment, capture_output=True, encoding="utf-8")


def _compose_containers(text, variables):
    done = compose_config(text, variables)
    assert done.returncode == 0, done.stderr
    containers = {}
    # `config` prints a Compose file again, so a dollar sign is still doubled.
    for name, service in yaml.safe_load(done.stdout.replace("$$", "$"))["services"].items():
        ours = "paintline" in service["image"]
        words = (service.get("entrypoint") or (IMAGE_ENTRYPOINT if ours else [])) + (service.get("command") or [])
        check = service["healthcheck"].get("test", [])[1:] if "healthcheck" in service else IMAGE_CHECK
        containers[name] = Container(words, service["environment"], check or None)
    return containers


def _kubernetes_containers(text, secret):
    containers = {}
    for workload in workloads(text):
        pod = workload["spec"]["template"]["spec"]
        (container,) = pod.get("initContainers") or pod["containers"]  # after `init`, its pod only sleeps
        environment = {}
        for variable in container["env"]:
            match variable:
                case {"value": value}:
                    environment[variable["name"]] = _expand(value, environment)
                case {"valueFrom": {"secretKeyRef": {"key": key, "optional": True}}} if key not in secret:
                    pass
                case {"valueFrom": {"secretKeyRef": {"key": key}}}:
                    environment[variable["name"]] = secret[key]
                case {"valueFrom": {"fieldRef": {"fieldPath": "metadata.namespace"}}}:
                    environment[variable["name"]] = "default"
        entrypoint = container.get("command", IMAGE_ENTRYPOINT if "paintline" in container["image"] else [])
        words = [_expand(word, environment) for word in entrypoint + container.get("args", [])]
        check = container.get("readinessProbe", {}).get("exec", {}).get("command")
        containers[workload["metadata"]["labels"]["app.kubernetes.io/component"]] = Container(words, environment, check)
    return containers


def _expand(text, environment):
    """The kubelet's rule: $(NAME) is an earlier variable, if there is one, and $$ is a dollar sign."""
    return re.sub(r"\$\$|\$\((\w+)\)", lambda found: environment.get(found[1], found[0]) if found[1] else "$", text)
