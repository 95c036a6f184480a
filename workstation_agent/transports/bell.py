"""Listen for the blackboard's bell from a thread of its own, and reconnect without end."""

import threading
import time
from collections.abc import Callable

from blackboard.errors import PaintlineError
from blackboard.stores.connection.url import TIMEOUT_SECONDS
from blackboard.stores.redis import RedisStore

LOOK_SECONDS = 0.5
QUIET_SECONDS = 3.0  # after this long without a ring, test the connection


class BellListener:
    def __init__(self, store: RedisStore, name: str, on_ring: Callable[[], None]) -> None:
        self._store = store
        self._name = name
        self._on_ring = on_ring
        self._stopping = False
        self._suspect = False

    def __enter__(self) -> "BellListener":
        threading.Thread(target=self._run, name="bell", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping = True

    def reconnect(self) -> None:
        """A server that is no longer the primary still answers pings, but its bell never rings."""
        self._suspect = True

    def _run(self) -> None:
        while not self._stopping:
            try:
                self._listen()
            except PaintlineError:
                time.sleep(LOOK_SECONDS)  # the main thread meets the same trouble, and reports it

    def _listen(self) -> None:
        self._suspect = False
        with self._store.bell(self._name) as bell:
            heard, pinged = time.monotonic(), False
            while not (self._stopping or self._suspect):
                if bell.wait(LOOK_SECONDS):
                    heard, pinged = time.monotonic(), False
                    self._on_ring()
                elif (quiet := time.monotonic() - heard) > QUIET_SECONDS + TIMEOUT_SECONDS:
                    return
                elif quiet > QUIET_SECONDS and not pinged:
                    bell.ping()
                    pinged = True
