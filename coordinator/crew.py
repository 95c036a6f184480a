"""One agent process per workstation on this machine, kept in step with the shop."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Collection
from contextlib import suppress

from blackboard.board import Blackboard
from blackboard.errors import PaintlineError
from workstation_agent.servers import Servers

log = logging.getLogger("paintline.up")
STOP_SECONDS = 10


class Crew:
    def __init__(self, servers: Servers, *, log_json: bool = False) -> None:
        self._environment = os.environ | servers.environment() | ({"PAINTLINE_LOG_JSON": "1"} if log_json else {})
        self.processes: dict[str, subprocess.Popen[bytes]] = {}

    def __enter__(self) -> "Crew":
        return self

    def __exit__(self, *_: object) -> None:
        for process in self.processes.values():
            process.terminate()
        for process in self.processes.values():
            try:
                process.wait(STOP_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()

    def supervise(self, board: Blackboard, stopping: threading.Event) -> None:
        while not stopping.is_set():
            with suppress(PaintlineError):  # the agents report trouble with the servers
                self.staff(board.read().setup.shop.workstations)
            stopping.wait(1.0)

    def staff(self, workstations: Collection[str]) -> None:
        """Start the agents that are missing. One that was fenced off stays away, or two would take turns for ever."""
        for name, process in list(self.processes.items()):
            status = process.poll()
            if status is not None and status <= 0:
                del self.processes[name]
                if status:
                    log.warning("the agent of %s was ended by signal %d; starting it again", name, -status)
        for name in workstations:
            if name not in self.processes:
                # -P keeps a folder in the working directory from shadowing our packages.
                words = [sys.executable, "-P", "-m", "coordinator", "agent", "--", name]
                self.processes[name] = subprocess.Popen(words, env=self._environment, stdin=subprocess.DEVNULL)
