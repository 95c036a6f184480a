"""Choosing among the entries of a trace."""

from collections.abc import Collection
from dataclasses import dataclass

from blackboard.errors import BadInput, unknown
from coordinator.traffic.sentences import ENTRY_TYPES
from workstation_agent.trace import Entry


@dataclass(frozen=True)
class Filter:
    """An entry must meet every condition that is given, and any one of that condition's values."""

    workstations: Collection[str] = ()
    parts: Collection[str] = ()
    types: Collection[str] = ()

    def __post_init__(self) -> None:
        for name in self.types:
            if name not in ENTRY_TYPES:
                raise BadInput(unknown("type", name, ENTRY_TYPES))

    def passes(self, entry: Entry) -> bool:
        involved = (entry.get("from"), entry.get("to"), entry.get("workstation"))
        return (
            (not self.types or entry["type"] in self.types)
            and (not self.workstations or any(name in involved for name in self.workstations))
            and (not self.parts or any(part in entry.get("parts", ()) for part in self.parts))
        )
