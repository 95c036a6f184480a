"""How commands report a floor event."""

from contextlib import suppress

from blackboard.errors import TimedOut, Unreachable
from coordinator.cli.terminal import say, say_json, tell, warn
from coordinator.floor.desk import Desk
from coordinator.floor.outcome import Effect, Outcome, effect_of
from coordinator.reports.summary import effect_text


def report_effect(desk: Desk, outcome: Outcome, as_json: bool) -> None:
    """The event is on record by now, so agents that are slow or absent do not make the command fail."""
    warn(outcome.warnings)
    if not as_json:
        say(outcome.text)
    effect = _effect(desk, outcome) if outcome.changed else None
    if as_json:
        fields = {name: getattr(outcome, name) for name in ("text", "changed", "warnings", "openings")}
        say_json(fields | {"effect": effect})
    elif effect and (effect.finish_before or effect.finish_after):
        say(effect_text(effect))


def _effect(desk: Desk, outcome: Outcome) -> Effect | None:
    from coordinator.remote import live_agents

    with suppress(TimedOut, Unreachable):
        if not desk.board.line.parts:
            return None
        if live_agents(desk.board.line, desk.board.store):
            desk.settle()
            return effect_of(outcome, desk.board.line)
    tell("The agents have not settled the plan yet; see `paintline show --wait`.")
    return None
