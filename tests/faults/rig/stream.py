"""An operator who adds one door after another, whatever happens to the servers."""

import threading
from itertools import count

from blackboard.errors import Unreachable
from coordinator.running.remote import remote_desk
from tests.support.cases import door
from tests.support.deployed import until

PAUSE_SECONDS = 0.15


class Stream:
    """A door whose command was acknowledged is never sent again, so if it is lost it stays lost."""

    def __init__(self, servers):
        self.acknowledged = []
        self._desk = remote_desk(servers)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._thread.join(120)
        self._desk.board.store.close()

    def await_more(self, doors=3):
        wanted = len(self.acknowledged) + doors
        until(lambda: len(self.acknowledged) >= wanted or not self._thread.is_alive(), "commands", seconds=120)
        assert self._thread.is_alive()

    def _run(self):
        for number in count(1):
            if self._stopping.wait(PAUSE_SECONDS):
                return
            part = door(f"S{number}", "W1 W2 W3")
            until(lambda part=part: self._inject(part), f"{part.part_id} to be acknowledged", seconds=120)
            self.acknowledged.append(part)

    def _inject(self, part):
        try:
            return self._desk.inject([part], command=part.part_id)
        except Unreachable:
            return None
