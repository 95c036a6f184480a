"""What `doctor` has to say about one thing."""

from typing import Literal

from msgspec import Struct

Check = Literal["redis", "persistence", "eviction", "failover", "rabbitmq", "line", "invariants", "agents", "messages"]


class Finding(Struct, frozen=True):
    """A fault stops the line or breaks its promise now; a warning is a risk."""

    check: Check
    status: Literal["ok", "warning", "fault"]
    text: str
    mend: str = ""  # what to do, where the text does not already say it
