"""One label serves all of a door's coats. Where a report names no coat, only its time tells a repeat from the next."""

from datetime import datetime

from blackboard.stored.records import Part
from coordinator.floor.event import Scene
from coordinator.times.in_cycles import latest_coat

QUICKEST = 1 / 4  # no real work takes less than this share of its planned time
USUAL_CYCLE_SECONDS = 20  # for a shop that does not say how long a cycle is
ENTRIES_SINCE_LOADING = 500  # enough for the scans and reports of one opening


def is_too_soon(scene: Scene, door: Part) -> bool:
    """Whether a door that has had paint went in again so lately that nobody can have painted it."""
    before = latest_coat(door)
    if door.coats == 1 or before is None:
        return False
    least = QUICKEST * (scene.line.setup.shop.cycle_seconds or USUAL_CYCLE_SECONDS)
    # Where the cycles since that coat went by more quickly than any work, somebody is stepping through a day by hand.
    cycles_since = scene.line.floor.cycle - (before.cycle or 0)
    if cycles_since > 0 and scene.now.timestamp() - (before.ended_at or 0) < least * cycles_since:
        return False
    return _was_loaded_within(scene, door, least * door.length)


def _was_loaded_within(scene: Scene, door: Part, seconds: float) -> bool:
    entries = scene.store.entries(range(scene.line.floor.entries, 0, -1)[:ENTRIES_SINCE_LOADING])
    ages = {
        number: (scene.now - datetime.fromisoformat(entry.time)).total_seconds() for number, entry in entries.items()
    }
    trails = scene.store.trails([number for number, age in ages.items() if age < seconds])
    # By its place and not its id, since a twin may have taken it.
    place = door.curr_assignment, door.cycle
    return any(slot[1:] == place for trail in trails.values() for loading in trail.loadings for slot in loading.load)
