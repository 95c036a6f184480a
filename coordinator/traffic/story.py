"""What came of a negotiation, in words that a supervisor can follow: who decided, and who took which door."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from msgspec import Struct

from coordinator.plans.wording import listed
from coordinator.traffic.sentences import coat_names, some
from workstation_agent.trace import Entry

MOST_LINES = 40

Decider = Literal["negotiation", "foresight"]
Passes = dict[str, dict[int, Entry]]  # by pass, its entries by their place in the negotiation


class Story(Struct, frozen=True):
    decided_by: Decider | None = None  # None where nothing was planned anew
    who: str = ""  # the same as a sentence
    lines: list[str] = []


def story_of(entries: Sequence[Entry]) -> Story:
    drafts = [at for at, entry in enumerate(entries) if entry["type"] == "advice" and entry.get("workstations")]
    passes = passes_of(entries).values()
    mendings = [line for steps in passes if (line := mending_text(steps.values()))]
    if drafts:
        first = "The booths first tried to settle it between them. Then foresight" if mendings else "Foresight"
        who = f"{first} drafted the plan, and each booth checked and booked its own queue."
        return Story("foresight", who, _first(list(_takings(entries[drafts[-1] :]))))
    lines = [*mendings, *_closings(passes)] if mendings else [*_takings(entries), *_closings(passes)]
    has_thought = any(entry["type"] == "advice" for entry in entries)
    if not lines:
        return Story("foresight", "Foresight looked at the plan, and left it as it was.") if has_thought else Story()
    more = " Foresight looked too, and found nothing better." if has_thought else ""
    return Story("negotiation", f"The booths settled it between them.{more}", _first(lines))


def passes_of(entries: Sequence[Entry]) -> Passes:
    passes: Passes = defaultdict(dict)
    for at, entry in enumerate(entries):
        passes[str(entry.get("pass"))][at] = entry
    return passes


def mending_text(steps: Iterable[Entry]) -> str | None:
    """For a pass that found a place for one door: "W3 took K07.1; to make room, it gave K07.4 to W5"."""
    by_type: defaultdict[str, list[Entry]] = defaultdict(list)
    for entry in steps:
        by_type[entry["type"]].append(entry)
    if not (any(reset.get("parts") for reset in by_type["reset"]) and by_type["claim"]):
        return None
    claim, given = by_type["claim"][0], {taking.get("to"): taking for taking in by_type["acknowledgement"]}
    clauses, giver = [f"{claim.get('from')} took {some(coat_names(claim))}"], claim.get("from")
    while taking := given.pop(giver, None):
        gift = f"gave {some(coat_names(taking))} to {taking.get('from')}"
        clauses.append(f"{giver} in turn {gift}" if clauses[1:] else f"to make room, it {gift}")
        giver = taking.get("from")
    return "; ".join(clauses) + "."


def _takings(entries: Iterable[Entry]) -> Iterator[str]:
    """Where many doors find their places at once, a line for each workstation."""
    takings = [entry for entry in entries if entry["type"] in ("claim", "acknowledgement")]
    holders = {name: entry for entry in takings for name in coat_names(entry)}
    gains: defaultdict[str, list[str]] = defaultdict(list)
    for name, entry in holders.items():
        gains[str(entry.get("from"))].append(name)
    for taker, names in gains.items():
        givers = dict.fromkeys(str(holders[name]["to"]) for name in names if "to" in holders[name])
        share = "" if all("to" in holders[name] for name in names) else ", some of them"
        yield f"{taker} took {some(names)}{f'{share} from {listed(givers)}' if givers else ''}."


def _closings(passes: Iterable[dict[int, Entry]]) -> Iterator[str]:
    """A pass in which one workstation books on its own is for closing a gap in its queue."""
    for steps in passes:
        if any(entry.get("task") == "book" and len(entry.get("roots", ())) == 1 for entry in steps.values()):
            for entry in steps.values():
                if entry["type"] == "book":
                    yield f"{entry.get('from')} closed up its queue, from {some(coat_names(entry)[:1])} on."


def _first(lines: list[str]) -> list[str]:
    return lines if len(lines) <= MOST_LINES else [*lines[:MOST_LINES], f"And {len(lines) - MOST_LINES:,} more."]
