"""Delivery within one process. Messages are still encoded, so that nothing works only here."""

from collections import deque
from random import Random

from workstation_agent.protocol.messages import Message, encode


class Post:
    """Seed 0 delivers in the order sent; any other seed shuffles."""

    def __init__(self, seed: int) -> None:
        self._pending: deque[tuple[str, bytes | None]] = deque()
        self._random = Random(seed) if seed else None

    def __bool__(self) -> bool:
        return bool(self._pending)

    def send(self, message: Message) -> None:
        self._pending.append((message.receiver, encode(message)))

    def ring(self, name: str) -> None:
        self._pending.append((name, None))

    def next(self) -> tuple[str, bytes | None]:
        """A receiver and its message, or None where its bell rang."""
        pending = self._pending
        if self._random:
            at = self._random.randrange(len(pending))
            pending[0], pending[at] = pending[at], pending[0]
        return pending.popleft()
