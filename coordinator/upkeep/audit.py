"""Whether a whole line, history included, keeps the promise: every part is there, once, in a place that is free."""

from collections import Counter

from blackboard.invariants import violations
from blackboard.line import Line
from blackboard.stored.change import Change

SHOWN = 3


def audit(whole: Change) -> list[str]:
    """`whole` is a snapshot with the output area and the batches."""
    return _shop_faults(whole) or [*_bookkeeping_faults(whole), *violations(Line(whole))]


def in_brief(faults: list[str]) -> str:
    more = f"; and {len(faults) - SHOWN} more" if len(faults) > SHOWN else ""
    return "; ".join(faults[:SHOWN]) + more


def _shop_faults(whole: Change) -> list[str]:
    """The other checks, like the agents, take these for granted."""
    assert whole.setup is not None
    shop = whole.setup.shop
    faults = [f"TOOL_MEM has no entry for {tool}" for tool in shop.tools if tool not in (whole.tools or {})]
    if not (shop.workstations and 1 <= shop.gate_every <= shop.buffer and shop.lease_seconds > 0):
        faults.append("the shop has no workstation, or impossible [line] settings")
    return faults


def _bookkeeping_faults(whole: Change) -> list[str]:
    assert whole.floor is not None
    ids = Counter(part.part_id for part in whole.parts)
    faults = [f"{part_id} is stored {n} times" for part_id, n in ids.items() if n > 1]
    stored = Counter(part.batch for part in whole.parts)
    for batch in whole.batches:
        if stored[batch.name] != (expected := 0 if batch.archived else batch.parts):
            faults.append(f"batch {batch.name} should have {expected} parts on the line, and has {stored[batch.name]}")
    if len(whole.batches) != (injected := whole.floor.batches - whole.floor.batches_undone):
        faults.append(f"{injected} batches were injected, and {len(whole.batches)} are on record")
    if (latest := max(whole.entries, default=0)) != whole.floor.entries:
        faults.append(f"the journal should end with entry {whole.floor.entries}, and ends with {latest}")
    return faults
