"""The events by which people change the shop of a running line. Both go through `init`'s rule."""

import hashlib
from typing import Any

from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.stored.shop import Shop
from coordinator.floor.event import Event, Ruling, Scene
from coordinator.floor.events.equipment import Init
from coordinator.plans.wording import listed
from coordinator.shops.colours import with_colour
from coordinator.shops.writing import file_of

NO_SHOP = "none"  # the edition of a line that is not set up

_TOPICS = {
    "cycle_seconds": "the length of a cycle",
    "buffer": "the queues",
    "gate_every": "the gate's openings",
    "rack": "the rack",
    "margin": "the margin",
    "operations": "the colours",
    "looks": "the colours",
    "finishes": "the finishes",
    "drying": "the drying times",
    "changeover": "the changeovers",
    "changeovers": "the changeovers",
    "tools": "the tools",
    "calendar": "the calendar",
}


class Outdated(BadInput):
    """The shop is no longer the one that an edit began from."""


class ShopEdit(Init, frozen=True):
    """Give the line another shop, or its first."""

    words = "shop"

    edition: str | None = None  # that the edit began from; None replaces whichever the line has

    def rule(self, scene: Scene) -> Ruling:
        line = scene.line
        if self.edition not in (None, edition_of(line)):
            raise Outdated("somebody else has changed the shop meanwhile, so nothing was saved; look at theirs first")
        text = self.text or file_of(self.shop, line.setup.shop_file)
        ruling = Init(self.shop, seed=line.setup.seed, reset=self.reset, text=text).rule(scene)
        if not self.reset and (topics := _topics(line.setup.shop, self.shop)):
            return replace(ruling, text=f"{ruling.text.removesuffix('.')}; changed {listed(topics)}.")
        return ruling


class ColourAdd(Event, frozen=True):
    """Add a colour that is painted as another is: in the same booths, with the same coats, drying and changeovers."""

    words = "colour add"

    name: str
    like: str | None = None  # with None, only the shop's patterns say anything about it

    def rule(self, scene: Scene) -> Ruling:
        added = with_colour(scene.line.setup.shop, self.name, self.like)
        if added is None:
            return Ruling(f"The shop already has {self.name}; nothing changed.")
        likeness = f", like {added.like}" if added.like else ""
        return replace(ShopEdit(added.shop).rule(scene), text=f"Added the colour {added.name}{likeness}.")

    def details(self) -> dict[str, Any]:
        return {"name": self.name, "like": self.like}


def file_on(line: Line) -> str:
    return file_of(line.setup.shop, line.setup.shop_file)


def edition_of(line: Line) -> str:
    """Differs whenever the shop or its comments do."""
    return hashlib.sha256(file_on(line).encode()).hexdigest()[:16] if line.version else NO_SHOP


def _topics(old: Shop, new: Shop) -> list[str]:
    return list(dict.fromkeys(topic for key, topic in _TOPICS.items() if getattr(old, key) != getattr(new, key)))
