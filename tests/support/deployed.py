"""A line of a test's own on real servers, with real processes."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress

from blackboard.errors import Unreachable
from blackboard.stores.redis import RedisStore
from coordinator.running.remote import live_agents, remote_desk

PAINTLINE = [sys.executable, "-m", "coordinator"]


def fresh_name():
    return f"test-{os.urandom(6).hex()}"


def until(condition, what="the condition", seconds=60):
    """Poll for something that another process brings about. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result


def forget_line(redis_url, line):
    """Delete one line's keys, and no others. Its queues and exchange go with their connections."""
    store = RedisStore(redis_url, line)
    with suppress(Unreachable), store.reaching():
        for key in store.client.scan_iter(store.keys.line.removesuffix("LINE") + "*", count=1000):
            store.client.delete(key)
    store.close()


class DeployedLine:
    def __init__(self, servers, folder):
        self.servers = servers
        self.folder = folder
        self.desk = remote_desk(servers)
        self.program = PAINTLINE
        self.agents = {}
        self._processes = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._processes:
            process.terminate()
        for process in self._processes:
            with suppress(subprocess.TimeoutExpired):
                process.wait(5)
            process.kill()
            process.wait()
        self.desk.board.store.close()
        forget_line(self.servers.redis_url, self.servers.line)

    @property
    def environment(self):
        return os.environ | self.servers.environment()

    def run(self, *words, status=0, stdin=None):
        """Run a command to its end, and check its exit status unless `status` is None."""
        words = [*self.program, *map(str, words)]
        done = subprocess.run(words, env=self.environment, input=stdin, capture_output=True, text=True, timeout=120)
        assert status in (None, done.returncode) and "Traceback" not in done.stderr, done.stderr
        return done

    def json(self, *words, status=0):
        return json.loads(self.run(*words, "--json", status=status).stdout)

    def spawn(self, *words, environment=None):
        """Start a command. Its output is in the files `process.out` and `process.err`."""
        out, err = (self.folder / f"{words[0]}-{len(self._processes)}.{stream}" for stream in ("out", "err"))
        with out.open("w") as stdout, err.open("w") as stderr:
            process = subprocess.Popen(
                [*self.program, *map(str, words)],
                env=self.environment | (environment or {}),
                stdout=stdout,
                stderr=stderr,
            )
        process.out, process.err = out, err
        self._processes.append(process)
        return process

    def start_agents(self, *names):
        """Start these agents, or all of the shop's, and wait until each has taken its workstation."""
        board = self.desk.board
        before = board.read().agents
        names = names or tuple(board.line.setup.shop.workstations)
        self.agents |= {name: self.spawn("agent", name) for name in names}

        def joined():
            live = live_agents(board.read(), board.store)
            return all(name in live and board.line.agents.get(name) != before.get(name) for name in names)

        until(joined, f"the agents of {names}")
