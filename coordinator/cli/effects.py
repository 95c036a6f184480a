"""What the commands of all floor events share: their options, and how they report."""

import functools
from contextlib import suppress
from typing import Any, cast

import click

from blackboard.errors import TimedOut, Unreachable
from coordinator.cli.options import Command, desk_options, json_option, setting
from coordinator.cli.terminal import say, say_json, tell, warn
from coordinator.floor.outcome import Effect, Outcome, effect_of
from coordinator.floor.recording.desk import Desk
from coordinator.floor.recording.rehearsal import PrivateDesk, dry_run_desk
from coordinator.floor.report import report_of
from coordinator.floor.telling import changes_table, effect_text, promises_text, warnings_of


def event_options(command: Command) -> Command:
    """The command receives `by`, the key `command`, `as_json` and the `desk`, which in a dry run is a private one."""

    @functools.wraps(command)
    def at_desk(desk: Desk, dry_run: bool, **options: Any) -> Any:
        if dry_run:
            desk = dry_run_desk(desk)
            (tell if options["as_json"] else say)("Dry run: nothing changes. This is what would happen.")
        return command(desk=desk, **options)

    dry_run = click.option("--dry-run", is_flag=True, help="Only say what it would do.")
    return dry_run(recording_options(cast(Command, at_desk)))


def recording_options(command: Command) -> Command:
    """The same without `--dry-run`, for a command that has one of its own."""
    once = click.option(
        "--once", "command", metavar="KEY", help="For scripts that retry. A repeat with the same key changes nothing."
    )
    by = setting("by", "NAME", "Who reports it, for the journal.", variable="PAINTLINE_OPERATOR", default="")
    return json_option(by(once(desk_options(command))))


def report_effect(desk: Desk, outcome: Outcome, as_json: bool) -> None:
    """The event is on record by now, so agents that are slow or absent do not make the command fail."""
    warn(warnings_of(outcome))
    if not as_json:
        say(outcome.text)
    effect, is_dry_run = effect_if_known(desk, outcome), isinstance(desk, PrivateDesk)
    if as_json:
        say_json(report_of(outcome, effect, dry_run=is_dry_run))
    elif effect:
        if told := effect_text(effect) if effect.finish_before or effect.finish_after else promises_text(effect):
            say(told)
        if is_dry_run and (changes := [*effect.orders, *effect.promises]):
            say(changes_table(changes))


def effect_if_known(desk: Desk, outcome: Outcome) -> Effect | None:
    if outcome.changed and outcome.before and (desk.board.line.parts or outcome.before.doors) and has_settled(desk):
        return effect_of(outcome, desk.board.line)
    return None


def has_settled(desk: Desk) -> bool:
    """Wait for the agents, if any are running, and say so if that is in vain."""
    from coordinator.running.remote import live_agents

    with suppress(TimedOut, Unreachable):
        line = desk.board.line
        if line.negotiation.settled or isinstance(desk, PrivateDesk) or live_agents(line, desk.board.store):
            desk.settle()
            return True
    tell("The agents have not settled the plan yet; see `paintline show --wait`.")
    return False
