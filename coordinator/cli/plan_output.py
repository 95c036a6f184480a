"""How commands hand over a plan."""

from pathlib import Path

import click

from coordinator.cli.terminal import say, say_json, tell
from coordinator.floor.recording.desk import Desk
from coordinator.plans.plan import Plan
from coordinator.reports.files import write_plan
from coordinator.reports.summary import summary
from coordinator.reports.writing import write_whole

SOME_UNPLANNED = 3


def present(plan: Plan, as_json: bool, out: Path | None = None, desk: Desk | None = None) -> None:
    """With the `desk` of a running line, the text also says what opening the gate now would gain."""
    if out and desk and out.suffix.lower() == ".xlsx":
        _write_with_review(plan, out, desk)
    elif out:
        write_plan(plan, out)
    if as_json:
        say_json(plan)
    else:
        say(summary(plan))
        if desk:
            advise_gate(desk)
    if out:
        tell(f"Wrote {out}")
    if plan.settled and plan.unplanned:
        raise click.exceptions.Exit(SOME_UNPLANNED)


def _write_with_review(plan: Plan, out: Path, desk: Desk) -> None:
    from coordinator.review.review import review_of  # `plan` has no day to look back on
    from coordinator.review.sheets import workbook_with_review

    write_whole(out, workbook_with_review(plan, review_of(desk.scene(), plan.orders)))


def advise_gate(desk: Desk) -> None:
    from coordinator.explaining.early_gate import early_gate  # `plan` has no gate to open

    if early := early_gate(desk.scene()):
        say(f"{early.text} To do so: paintline gate")
