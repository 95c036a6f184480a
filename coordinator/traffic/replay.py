"""One negotiation laid out for a person to step through."""

from collections.abc import Iterator, Sequence

from msgspec import Struct

from coordinator.plans.wording import counted
from coordinator.traffic.filters import Filter
from coordinator.traffic.sentences import sentence, some
from coordinator.traffic.story import Story, mending_text, passes_of, story_of
from workstation_agent.trace import Entry

MOST_STEPS = 5000
PARTS_SHOWN = 8


class Replayed(Struct, frozen=True, kw_only=True, rename={"sender": "from", "receiver": "to"}):
    at: int  # its place in the whole negotiation, whatever the filter
    type: str
    sender: str
    receiver: str | None
    parts: list[str]  # the first few
    count: int  # of all its parts
    text: str


class AugmentingPath(Struct, frozen=True, kw_only=True):
    """Each workstation takes from the next, and the last claims parts that nobody held, if it needs any."""

    workstations: list[str]
    steps: list[int]  # the requests, releases, acknowledgements and claim along it
    text: str


class Replay(Struct, frozen=True, kw_only=True):
    workstations: list[str]  # all that took part
    total: int  # steps that pass the filter, of which `steps` has the first 5,000
    steps: list[Replayed]
    paths: list[AugmentingPath]  # those that touch `steps`
    story: Story  # of the whole negotiation, whatever the filter


def replay_of(entries: Sequence[Entry], chosen: Filter) -> Replay:
    passing = [at for at, entry in enumerate(entries) if chosen.passes(entry)]
    shown = set(passing[:MOST_STEPS])
    return Replay(
        workstations=sorted({str(entry[end]) for entry in entries for end in ("from", "to") if end in entry}),
        total=len(passing),
        steps=[_step(at, entries[at]) for at in passing[:MOST_STEPS]],
        paths=[path for path in augmenting_paths(entries) if not shown.isdisjoint(path.steps)],
        story=story_of(entries),
    )


def augmenting_paths(entries: Sequence[Entry]) -> Iterator[AugmentingPath]:
    """In a search, the acknowledgements form trees. Each way from a root to a leaf is a path."""
    for steps in passes_of(entries).values():
        if not any(entry.get("task") == "search" for entry in steps.values()):
            continue
        taker_from = {e["to"]: e["from"] for e in steps.values() if e["type"] == "acknowledgement" and "to" in e}
        for leaf in [giver for giver in taker_from if giver not in taker_from.values()]:
            chain = [leaf]
            while chain[0] in taker_from and taker_from[chain[0]] not in chain:
                chain.insert(0, taker_from[chain[0]])
            yield _path(chain, steps)


def _path(chain: list[str], steps: dict[int, Entry]) -> AugmentingPath:
    along, words = [], []
    for taker, giver in zip(chain, [*chain[1:], None], strict=True):
        taking = ("acknowledgement", taker, giver) if giver else ("claim", taker, None)
        wanted = (("request", taker, giver), ("release", giver, taker), taking)
        words.append(taker)
        for at, entry in steps.items():
            if (found := (entry["type"], entry["from"], entry.get("to"))) in wanted:
                along.append(at)
                if found == taking:
                    parts = entry.get("parts", [])
                    words.append(counted(len(parts), "door") if parts[2:] else some(parts))
    text = mending_text(steps.values()) or " → ".join(words)
    return AugmentingPath(workstations=chain, steps=sorted(along), text=text)


def _step(at: int, entry: Entry) -> Replayed:
    parts = entry.get("parts", [])
    return Replayed(
        at=at,
        type=entry["type"],
        sender=entry["from"],
        receiver=entry.get("to"),
        parts=parts[:PARTS_SHOWN],
        count=len(parts),
        text=sentence(entry),
    )
