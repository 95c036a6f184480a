"""Runs the application on a thread of its own, so that the command keeps the main thread and its signals."""

import errno
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from blackboard.errors import BadInput
from coordinator.web.access import Access
from coordinator.web.app import create_app
from coordinator.web.site import Site

MOST_CONNECTIONS = 500


def listen(access: Access) -> socket.socket:
    """Take the port. This comes before all else, so that a busy one changes nothing."""
    family = socket.AF_INET6 if ":" in access.host else socket.AF_INET
    try:
        listener = socket.create_server((access.host, access.port), family=family)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise BadInput(f"port {access.port} is already in use; choose another with --port") from None
        raise BadInput(f"cannot listen on {access.host!r}, port {access.port}: {error}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # connections inherit it
    return listener


@contextmanager
def serving(site: Site, access: Access, listener: socket.socket) -> Iterator[str]:
    """Gives the page's address."""
    config = uvicorn.Config(
        create_app(site, access),
        log_config=None,
        access_log=False,  # an address may hold the token
        server_header=False,
        lifespan="off",
        ws="none",
        limit_concurrency=MOST_CONNECTIONS,
    )
    server, address = uvicorn.Server(config), _address(listener)
    thread = threading.Thread(target=server.run, args=([listener],), name="web", daemon=True)
    thread.start()
    try:
        yield address
    finally:
        site.closing.set()
        server.should_exit = True
        thread.join(2.0)  # a viewer that has stopped reading is not waited for


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    name = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}/"
