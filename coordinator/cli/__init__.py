"""The `paintline` command. Each subcommand's module is imported only when it is used, to start fast."""

import io
import os
import sys
from importlib import import_module

import click

from blackboard.errors import PaintlineError, unknown
from coordinator.cli.terminal import tell

# command -> module in this package, which defines it as NAME_command
COMMANDS = {
    "plan": "planning",
    "demo": "serving",
    "init": "lines",
    "agent": "agents",
    "up": "agents",
    "inject": "lines",
    "show": "lines",
    "watch": "traffic",
    "serve": "serving",
    "gate": "shift",
    "advance": "shift",
    "station": "shift",
    "tool": "shift",
    "part": "shift",
    "archive": "shift",
    "explain": "questions",
    "verify": "questions",
    "simulate": "experiments",
    "study": "experiments",
    "deploy": "deploying",
    "doctor": "upkeep",
    "save": "upkeep",
    "restore": "upkeep",
}


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in COMMANDS:
            if ctx.resilient_parsing:  # shell completion
                return None
            ctx.fail(unknown("command", name, COMMANDS))
        command: click.Command = getattr(import_module(f"{__name__}.{COMMANDS[name]}"), f"{name}_command")
        return command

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


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="paintline")
def main() -> None:
    """Painting workstations that settle among themselves who paints what.

    \b
    With no servers:
      paintline plan shop.toml parts.csv
    With RabbitMQ and Redis:
      paintline up shop.toml
      paintline inject parts.csv --wait

    \b
    Exit status: 0 done; 1 a server was out of reach, a wait timed out, or a check
    found a fault; 2 bad input, and nothing changed; 3 some parts are unplanned.
    """
