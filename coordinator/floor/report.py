"""The answer to an event, as its command's `--json` and its route give it."""

from msgspec import Struct

from coordinator.floor.loading import Opening
from coordinator.floor.outcome import Effect, LeftOut, Outcome
from coordinator.floor.telling import effect_text, warnings_of


class Report(Struct, frozen=True, kw_only=True):
    """What an action changed. `effect` is null if the plan did not, or if the agents have not settled it."""

    text: str
    changed: bool
    warnings: tuple[str, ...]
    openings: tuple[Opening, ...]
    effect: Effect | None
    effect_text: str | None
    entry: int | None
    unplanned: tuple[LeftOut, ...]
    dry_run: bool = False
    would_change: bool = False  # in a dry run, what `changed` would be


def report_of(outcome: Outcome, effect: Effect | None, *, dry_run: bool = False) -> Report:
    return Report(
        text=outcome.text,
        changed=outcome.changed and not dry_run,
        warnings=warnings_of(outcome),
        openings=outcome.openings,
        effect=effect,
        effect_text=effect_text(effect) if effect else None,
        entry=None if dry_run else outcome.entry,
        unplanned=outcome.unplanned,
        dry_run=dry_run,
        would_change=outcome.changed and dry_run,
    )
