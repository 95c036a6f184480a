"""A TCP relay that fails as networks do."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Trap:
    """Springs once, on the first bytes that hold `marker`, which are never delivered."""

    def __init__(self, marker, hang_up):
        self.marker, self.hang_up = marker, hang_up
        self.sprung = False


class _Flow:
    def __init__(self, client, server, mute):
        self.sockets, self.mute = (client, server), mute

    def hang_up(self):
        for end in self.sockets:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)


class Proxy:
    """Stands before the server at `target`; clients use `url` instead. Set `target` to move the name elsewhere."""

    def __init__(self, target, host="127.0.0.1"):
        self.target = target
        self.refusing = False  # as if the server were not started
        self.connections = 0
        self._dark = False
        self._trap = None
        self._flows = []
        self._listener = socket.create_server((host, 0))
        parts = urlsplit(target)
        login, at, _ = parts.netloc.rpartition("@")
        self.url = parts._replace(netloc=f"{login}{at}{host}:{self._listener.getsockname()[1]}").geturl()

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        for flow in self._flows:
            flow.hang_up()
            for end in flow.sockets:
                end.close()

    def go_dark(self):
        """Every connection becomes half-open: nothing gets through, and neither end is told."""
        self._dark = True
        for flow in self._flows:
            flow.mute = True

    def heal(self):
        """New connections work again. The half-open ones stay so, as after a firewall has forgotten them."""
        self._dark = False

    def trap(self, marker, *, hang_up=False):
        """The connection that next carries `marker`, either way, becomes half-open or is hung up."""
        self._trap = Trap(marker, hang_up)
        return self._trap

    def _accept(self):
        with suppress(OSError):
            while True:
                self._connect(self._listener.accept()[0])

    def _connect(self, client):
        self.connections += 1
        target = urlsplit(self.target)
        try:
            if self.refusing:
                raise ConnectionRefusedError
            port = target.port or {"redis": 6379, "amqp": 5672}[target.scheme]
            server = socket.create_connection((target.hostname, port))
        except OSError:
            client.close()
            return
        flow = _Flow(client, server, self._dark)
        self._flows.append(flow)
        for source, sink in ((client, server), (server, client)):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=self._relay, args=(flow, source, sink), daemon=True).start()

    def _relay(self, flow, source, sink):
        tail = b""  # a marker may straddle two reads
        with suppress(OSError):
            while data := source.recv(1 << 16):
                trap = self._trap
                if trap and not flow.mute and trap.marker in tail + data:
                    self._trap, flow.mute, trap.sprung = None, True, True
                    if trap.hang_up:
                        flow.hang_up()
                tail = (tail + data)[1 - len(trap.marker) :] if trap else b""
                if not flow.mute:
                    sink.sendall(data)
        if not flow.mute:
            flow.hang_up()
