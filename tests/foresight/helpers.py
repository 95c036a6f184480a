"""Lines that wait for a plan, and drafts that are checked before a test sees them."""

from blackboard.scheduling.merit import merit
from blackboard.scheduling.timetable import Timetable
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from coordinator.running.embedded import stopped_desk
from workstation_agent.foresight.search import draft


def line_of(shop, *batches, stops=()):
    """The agents have not yet seen these batches."""
    desk = stopped_desk(shop, stops=stops)
    for parts in batches:
        desk.inject(parts)
    return desk.board.read()


def line_in(folder):
    shop = read_shop(folder / "shop.toml")
    return line_of(shop, read_part_list(folder / "parts.csv", shop).parts)


def checked_draft(line, rival=None):
    """The search's own draft, with no yardstick to fall back on. `Timetable` must find room for each coat in time."""
    queues = draft(line, rival or {})
    timed = Timetable(line).follow(queues).queues
    for name, queue in queues.items():
        assert list(timed[name]) == list(queue)
        assert all(timed[name][coat] <= cycle for coat, cycle in queue.items())
    return queues


def merit_of_draft(line):
    found = merit(line, checked_draft(line))
    assert found.unplaced == 0
    return found
