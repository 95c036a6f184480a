"""One agent process per workstation on this machine, kept in step with the shop."""

import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Collection
from contextlib import suppress

from blackboard.board import Blackboard
from blackboard.errors import PaintlineError
from coordinator.running.remote import live_agents
from workstation_agent.servers import Servers

log = logging.getLogger("paintline.up")
STOP_SECONDS = 10
RESTART_SECONDS = 5  # between starts of an agent that keeps failing


class Crew:
    def __init__(self, servers: Servers, *, log_json: bool = False) -> None:
        self._environment = os.environ | servers.environment() | ({"PAINTLINE_LOG_JSON": "1"} if log_json else {})
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self._started: dict[str, float] = {}

    def __enter__(self) -> "Crew":
        return self

    def __exit__(self, *_: object) -> None:
        for process in self.processes.values():
            process.terminate()
        deadline = time.monotonic() + STOP_SECONDS
        for process in self.processes.values():
            try:
                process.wait(max(0.0, deadline - time.monotonic()))
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()

    def supervise(self, board: Blackboard, stopping: threading.Event) -> None:
        while not stopping.is_set():
            with suppress(PaintlineError):  # the agents report trouble with the servers
                line = board.read()
                self.staff(line.setup.shop.workstations, live_agents(line, board.store))
            stopping.wait(1.0)

    def staff(self, workstations: Collection[str], live: Collection[str] = ()) -> None:
        """Start the agents that are missing. `live` names the workstations whose lease somebody holds."""
        for name, process in list(self.processes.items()):
            status = process.poll()
            if status is None:
                continue
            # One that was fenced off stays away while its successor lives, or two would take turns for ever.
            if status > 0 and (name in live or time.monotonic() - self._started[name] < RESTART_SECONDS):
                continue
            del self.processes[name]
            if status and name in workstations:
                ending = f"was ended by signal {-status}" if status < 0 else "has stopped, and no other has its lease"
                log.warning("the agent of %s %s; starting it again", name, ending)
        for name in workstations:
            if name not in self.processes:
                # -P keeps a folder in the working directory from shadowing our packages.
                words = [sys.executable, "-P", "-m", "coordinator", "agent", "--", name]
                self.processes[name] = subprocess.Popen(words, env=self._environment, stdin=subprocess.DEVNULL)
                self._started[name] = time.monotonic()
