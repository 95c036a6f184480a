"""The `paintline` command. Each subcommand's module is imported only when it is used, to start fast."""

import gc
import io
import os
import sys
from importlib import import_module
from types import ModuleType

import click

from blackboard.errors import PaintlineError, unknown
from coordinator.cli.terminal import tell

# who uses them -> command -> module in this package, which defines it as NAME_command
SECTIONS = {
    "For setting up a shop": {"new": "shops", "shop": "shops", "colour": "shops"},
    "For planners": {
        "plan": "planning",
        "inject": "lines",
        "show": "lines",
        "orders": "lines",
        "quote": "quoting",
        "order": "doors",
        "batch": "doors",
        "explain": "questions",
        "verify": "questions",
        "review": "reviewing",
        "archive": "history",
    },
    "For the floor": {
        "labels": "labels",
        "gate": "shift",
        "advance": "shift",
        "rack": "shift",
        "part": "doors",
        "station": "shift",
        "tool": "shift",
        "log": "history",
        "undo": "shift",
    },
    "For whoever runs the servers": {
        "up": "agents",
        "serve": "serving",
        "init": "lines",
        "agent": "agents",
        "deploy": "deploying",
        "doctor": "upkeep",
        "save": "upkeep",
        "restore": "upkeep",
    },
    "For the curious": {"demo": "serving", "watch": "traffic", "simulate": "experiments", "study": "experiments"},
}
COMMANDS = {name: module for section in SECTIONS.values() for name, module in section.items()}
ALIASES = {"status": "show"}
CONNECTION_FLAGS = ("line", "redis_url", "amqp_url", "ca_file", "timeout")


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name == "help":
            return help_command
        if (name := ALIASES.get(name, name)) not in COMMANDS:
            if ctx.resilient_parsing:  # shell completion
                return None
            ctx.fail(unknown("command", name, COMMANDS))
        command: click.Command = getattr(_imported(COMMANDS[name]), f"{name}_command")
        for each in (command, *getattr(command, "commands", {}).values()):
            each.params.sort(key=lambda flag: isinstance(flag, click.Option) and flag.name in CONNECTION_FLAGS)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for title, names in SECTIONS.items():
            commands = filter(None, (self.get_command(ctx, name) for name in names))
            with formatter.section(title):
                formatter.write_dl(
                    [(f"{command.name:<{width}}", command.get_short_help_str(200)) for command in commands]
                )

    def invoke(self, ctx: click.Context) -> object:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except PaintlineError as error:
            tell(f"paintline: {error}")
            ctx.exit(error.exit_status)
        except BrokenPipeError:
            # The reader has left, as with `| head`. Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)


def _imported(module: str) -> ModuleType:
    gc.disable()  # importing leaves next to no garbage, so looking for it only delays the start
    try:
        return import_module(f"{__name__}.{module}")
    finally:
        gc.enable()


@click.command("help")
@click.argument("words", metavar="[COMMAND]...", nargs=-1)
@click.pass_context
def help_command(ctx: click.Context, words: tuple[str, ...]) -> None:
    """Show the help of a command, as --help does."""
    main.main([*words, "--help"], ctx.find_root().info_name)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="paintline")
def main() -> None:
    """Plan which booth of a paint shop paints which door, and when.

    \b
    To see it at work:
      paintline demo
    To plan a list of your own, with no servers:
      paintline new
      paintline plan shop.toml parts.csv
    To run a day, with RabbitMQ and Redis:
      paintline up shop.toml
      paintline inject parts.csv --wait

    In commands and files, a door is called a part, and a booth a station or workstation.

    \b
    Exit status:
      0  Done.
      1  A server was out of reach, a wait timed out, or a check found a fault.
      2  Bad input. Nothing has changed.
      3  Some doors have no place in the plan.
    """
