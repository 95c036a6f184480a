"""Run a deployment's containers as plain processes. Only their addresses change, to free ports on loopback."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from tests.deployments.platforms import ROOT
from tests.support.deployed import until
from tests.support.private import HOST, free_ports, program


class Host(ExitStack):
    """`broker` replaces the bundled RabbitMQ: a whole URL, or a port, which keeps the deployment's user."""

    def __init__(self, containers, folder, broker):
        super().__init__()
        self.containers, self._folder = containers, folder
        self.web_port, self._redis_port = free_ports(2)
        self._moves = {
            r"@[\w-]*redis:6379": f"@{HOST}:{self._redis_port}",
            r"^0\.0\.0\.0$": HOST,
            r"^8000$|(?<=:)8000(?=/)": str(self.web_port),
            r" docker-entrypoint\.sh": "",  # the image's own, which only changes the user
            r"^redis-server$": program("redis-server"),
            r"\bredis-cli\b": f"{program('redis-cli')} -p {self._redis_port}",
        }
        if isinstance(broker, int):
            self._moves |= {r"@[\w-]*rabbitmq:5672": f"@{HOST}:{broker}", r"/5672$": f"/{broker}"}
        else:
            self._moves[r"^amqp://.*"] = broker

    def start(self, name):
        words = self.containers[name].words
        if name == "redis":
            words = [*words, "--bind", HOST, "--port", str(self._redis_port)]
        with (self._folder / f"{name}.log").open("a") as log:
            process = subprocess.Popen(**self._inside(name, words), stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def run(self, name, words, stdin=b""):
        """As `exec` runs a command in a container."""
        return subprocess.run(**self._inside(name, words), input=stdin, capture_output=True, timeout=120)

    def healthy(self, name):
        return self.run(name, self.containers[name].check).returncode == 0

    def await_health(self, *names):
        for name in names:
            until(lambda name=name: self.healthy(name), f"{name} to be healthy", seconds=120)

    def _inside(self, name, words):
        home = self._folder / name
        home.mkdir(exist_ok=True)
        path = os.pathsep.join([str(Path(sys.executable).parent), str(ROOT / "deploy"), os.environ["PATH"]])
        of_image = {"PATH": path, "PYTHONUTF8": "1", "PAINTLINE_HEALTH_FILE": str(home / "healthy")}
        own = {variable: self._moved(value) for variable, value in self.containers[name].environment.items()}
        return {"args": [self._moved(word) for word in words], "env": of_image | own, "cwd": home}

    def _moved(self, text):
        for address, local in self._moves.items():
            text = re.sub(address, local, text)
        return text
