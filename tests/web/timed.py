"""A line in this process whose clock the test sets, so that a night on the rack takes no time."""

import threading
from contextlib import contextmanager
from datetime import datetime

from blackboard.board import Blackboard
from coordinator.floor.recording.desk import Desk
from coordinator.reading.shop_file import parse_shop
from coordinator.running.embedded import embedded_desk
from coordinator.traffic.recent import RecentTraffic
from coordinator.web.demo.shift import _SharedStore
from coordinator.web.lookout import Lookout
from coordinator.web.site import Site


class TimedLine:
    def __init__(self, shop_file, now):
        self.set_clock(now)
        traffic, self._lock = RecentTraffic(), threading.Lock()
        self._desk = embedded_desk(
            parse_shop(shop_file.encode(), "the shop"), trace=traffic.add, clock=lambda: self.now
        )
        self._desk.board.store = store = _SharedStore(self._desk.board.store)
        self._desk.settle()
        lookout = Lookout(Desk(Blackboard(store), lambda: None), lambda line, _: list(line.setup.shop.workstations))
        self.site = Site(name="main", lookout=lookout, traffic=traffic, desk=self.desk)

    def set_clock(self, now):
        self.now = datetime.fromisoformat(now).timestamp()

    @contextmanager
    def desk(self):
        with self._lock:
            yield self._desk
            self._desk.settle()
