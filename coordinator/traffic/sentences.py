"""Each entry of a trace as one sentence."""

from collections.abc import Callable, Sequence

from coordinator.plans.wording import listed, some_of
from workstation_agent.trace import Entry

NAMES_SHOWN = 3

_TASKS = {
    "start": "take the doors of the starting solution",
    "claim": "claim doors that nobody holds",
    "search": "search for augmenting paths",
    "think": "think ahead, and share what it finds",
    "wish": "gather the doors that the advice gives them",
    "trade": "trade doors to relieve a tool",
    "book": "book doors into cycles",
    "unbook": "give up booked cycles",
    "sweep": "book what the advice has left over",
    "sign-off": "sign off the plan",
}


def sentence(entry: Entry) -> str:
    """A type from another release, or an entry that lacks a field, is still shown."""
    try:
        return _SENTENCES[entry["type"]](entry)
    except (KeyError, TypeError, ValueError):
        return ", ".join(f"{name}: {value}" for name, value in entry.items() if name != "type")[:300]


def some(names: Sequence[str]) -> str:
    return some_of(names, NAMES_SHOWN) if names else "nothing"


def coat_names(entry: Entry) -> list[str]:
    """Its doors, each with the coat's number where that is not the first."""
    parts, coats = entry.get("parts", []), entry.get("coats")
    numbers = coats if isinstance(coats, list) and len(coats) == len(parts) else [1] * len(parts)
    return [part if coat == 1 else f"{part} (coat {coat})" for part, coat in zip(parts, numbers, strict=True)]


def _doors(entry: Entry) -> str:
    return some(coat_names(entry))


def _request(entry: Entry) -> str:
    amount = entry.get("amount", 1)
    wanted = _doors(entry) if entry["parts"] else f"up to {amount:,} doors" if amount > 1 else "a door"
    return f"{entry['from']} asks {entry['to']} for {wanted}"


def _failure(entry: Entry) -> str:
    """It may refuse a request or turn down a release, and the entry alone does not say which."""
    return f"{entry['from']} says no to {entry['to']}" + (f" about {_doors(entry)}" if entry["parts"] else "")


def _advice(entry: Entry) -> str:
    if not entry["workstations"]:
        return f"{entry['from']} has thought ahead, and found nothing better"
    return f"{entry['from']} shares its advice for {some(entry['workstations'])}"


def _reset(entry: Entry) -> str:
    if entry.get("parts"):
        aim = "make room for" if entry["task"] == "search" else "take"
        return f"Pass {entry['pass']}: {some(entry['roots'])} to {aim} {_doors(entry)}"
    cycle = f" for cycle {entry['cycle']}" if "cycle" in entry else ""
    levels = f", up to cycle {listed(map(str, sorted(set(entry['levels']))), 'or')}" if "levels" in entry else ""
    return f"Pass {entry['pass']}{cycle}{levels}: {some(entry['roots'])} to {_TASKS.get(entry['task'], entry['task'])}"


_SENTENCES: dict[str, Callable[[Entry], str]] = {
    "request": _request,
    "release": lambda entry: f"{entry['from']} can release {_doors(entry)} to {entry['to']}",
    "failure": _failure,
    "acknowledgement": lambda entry: f"{entry['from']} has taken {_doors(entry)} from {entry['to']}",
    "claim": lambda entry: f"{entry['from']} claims {_doors(entry)}",
    "book": lambda entry: f"{entry['from']} books a cycle for {_doors(entry)}",
    "advice": _advice,
    "reset": _reset,
    "retry": lambda entry: f"{entry['from']} is in doubt, and starts the negotiation again",
    "silent": lambda entry: f"{entry['from']} finds that {entry['workstation']} has fallen silent",
    "back": lambda entry: f"{entry['workstation']} is back after a silence",
    "settled": lambda entry: f"{entry['from']} finds that the plan has settled",
}
ENTRY_TYPES = tuple(_SENTENCES)
