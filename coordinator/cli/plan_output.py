"""How commands hand over a plan."""

from pathlib import Path

import click

from coordinator.cli.terminal import say, say_json, tell
from coordinator.plans import Plan
from coordinator.reports.files import write_plan
from coordinator.reports.summary import summary

SOME_UNPLANNED = 3


def present(plan: Plan, as_json: bool, out: Path | None = None) -> None:
    if out:
        write_plan(plan, out)
    if as_json:
        say_json(plan)
    else:
        say(summary(plan))
    if out:
        tell(f"Wrote {out}")
    if plan.settled and plan.unplanned:
        raise click.exceptions.Exit(SOME_UNPLANNED)
