"""The line that a server shows: one desk for all who look, and one for each action under way."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Protocol

from coordinator.floor.recording.desk import Desk
from coordinator.running.remote import live_agents, remote_desk
from coordinator.traffic.recent import RecentTraffic
from coordinator.web.lookout import Lookout
from workstation_agent.servers import Servers
from workstation_agent.transports.tap import tap

log = logging.getLogger("paintline.web")
WAIT_SECONDS = 30.0  # for a settled plan; proxies tend to give up on a request after 60
CONNECTING = "still connecting to RabbitMQ."


class Autopilot(Protocol):
    running: bool
    news: str

    @property
    def own_shop(self) -> bool: ...


@dataclass(kw_only=True)
class Site:
    name: str
    lookout: Lookout
    traffic: RecentTraffic
    desk: Callable[[], AbstractContextManager[Desk]]  # lends a desk to one thread
    demo: Autopilot | None = None
    broker_trouble: str | None = None
    closing: threading.Event = field(default_factory=threading.Event)


@contextmanager
def deployed_site(servers: Servers, wait_seconds: float = WAIT_SECONDS) -> Iterator[Site]:
    """Needs neither server to be there yet."""
    idle: list[Desk] = []

    @contextmanager
    def lend() -> Iterator[Desk]:
        try:
            desk = idle.pop()
        except IndexError:
            desk = remote_desk(servers, wait_seconds)
        try:
            yield desk
        finally:
            idle.append(desk)

    def link_changed(failure: str | None) -> None:
        if failure and failure != site.broker_trouble:
            log.warning("%s Still trying.", failure)
        if not failure and site.broker_trouble not in (None, CONNECTING):
            site.traffic.add_gap()
        site.broker_trouble = failure

    site = Site(
        name=servers.line,
        lookout=Lookout(remote_desk(servers), live_agents),
        traffic=RecentTraffic(),
        desk=lend,
        broker_trouble=CONNECTING,
    )
    with tap(servers, site.traffic.add, link_changed):
        yield site
