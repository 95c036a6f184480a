"""What the commands of all floor events share: their options, and how they report."""

from contextlib import suppress

import click

from blackboard.errors import TimedOut, Unreachable
from coordinator.cli.options import Command, desk_options, json_option, setting
from coordinator.cli.terminal import say, say_json, tell, warn
from coordinator.floor.outcome import Effect, Outcome, effect_of
from coordinator.floor.recording.desk import Desk
from coordinator.floor.telling import effect_text, warnings_of


def event_options(command: Command) -> Command:
    """The command receives `by`, the key `command`, `as_json` and the `desk`."""
    once = click.option("--once", "command", metavar="KEY", help="For scripts that retry: a key is carried out once.")
    by = setting("by", "NAME", "Who reports it, for the journal.", variable="PAINTLINE_OPERATOR", default="")
    return json_option(by(once(desk_options(command))))


def report_effect(desk: Desk, outcome: Outcome, as_json: bool) -> None:
    """The event is on record by now, so agents that are slow or absent do not make the command fail."""
    warn(warnings_of(outcome))
    if not as_json:
        say(outcome.text)
    effect = effect_if_known(desk, outcome)
    if as_json:
        fields = {name: getattr(outcome, name) for name in ("text", "changed", "openings", "entry", "unplanned")}
        say_json(fields | {"warnings": warnings_of(outcome), "effect": effect})
    elif effect and (effect.finish_before or effect.finish_after):
        say(effect_text(effect))


def effect_if_known(desk: Desk, outcome: Outcome) -> Effect | None:
    if outcome.changed and outcome.before and desk.board.line.parts and has_settled(desk):
        return effect_of(outcome, desk.board.line)
    return None


def has_settled(desk: Desk) -> bool:
    """Wait for the agents, if any are running, and say so if that is in vain."""
    from coordinator.running.remote import live_agents

    with suppress(TimedOut, Unreachable):
        if desk.board.line.negotiation.settled or live_agents(desk.board.line, desk.board.store):
            desk.settle()
            return True
    tell("The agents have not settled the plan yet; see `paintline show --wait`.")
    return False
