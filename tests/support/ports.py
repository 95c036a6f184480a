"""A port for tests of what cannot be reached."""

import socket
from contextlib import contextmanager

from tests.support.private import HOST


@contextmanager
def port_without_listener():
    """It stays ours, whereas one that is merely free may go to a server of the test next door."""
    with socket.socket() as held:
        held.bind((HOST, 0))
        yield held.getsockname()[1]
