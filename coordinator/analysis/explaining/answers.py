"""The answers of `explain`, for programs and as text. Their JSON is a stored format: add fields, never rename."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from msgspec import Struct
from msgspec.structs import asdict

from blackboard.line import Line
from blackboard.records import Part
from coordinator.analysis.bounds import Bottleneck
from coordinator.analysis.explaining.limit_words import limit_text
from coordinator.analysis.explaining.part_words import explain_part
from coordinator.analysis.explaining.what_if import Figures, WhatIf, figures_of, replanned, what_ifs
from coordinator.analysis.wording import counted
from coordinator.forecast import plan_of

_CHANGES = {"tool": "one more copy of {}", "workstation": "one more workstation like {}", "return": "{} back at work"}
_REASONS_SHOWN = 5


class BatchExplanation(Figures, frozen=True, kw_only=True):
    format: int = 1
    settled: bool
    limit: str
    bottleneck: Bottleneck
    reasons: dict[str, int]  # why parts are unplanned, and how many
    baseline: Figures  # what the what-ifs are measured against
    what_if: list[WhatIf]


class PartExplanation(Struct, frozen=True, kw_only=True):
    format: int = 1
    part: str
    state: str  # as in a plan, or unplanned or cancelled
    workstation: str | None
    cycle: int | None
    can_go_to: list[str]
    text: str


def about_batch(
    line: Line, output: Sequence[Part] = (), progress: Callable[[str], None] | None = None
) -> BatchExplanation:
    plan = plan_of(line, output)
    return BatchExplanation(
        **asdict(figures_of(plan)),
        settled=plan.settled,
        limit=limit_text(line),
        bottleneck=plan.bottleneck,
        reasons=dict(Counter(row.reason for row in plan.unplanned).most_common()),
        baseline=replanned(line, output),
        what_if=what_ifs(line, output, progress),
    )


def about_part(line: Line, part: Part) -> PartExplanation:
    workstation, cycle = part.curr_assignment, part.cycle
    return PartExplanation(
        part=part.part_id,
        state=part.part_status if cycle or part.part_status == "cancelled" else "unplanned",
        workstation=workstation if cycle else None,
        cycle=cycle,
        can_go_to=list(line.kinds.of(part).options) if part.part_status in ("waiting", "planned", "loaded") else [],
        text=explain_part(line, part),
    )


def batch_text(told: BatchExplanation) -> str:
    sections = ([*_limit(told)], [*_unplanned(told)], [*_what_ifs(told)])
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _limit(told: BatchExplanation) -> Iterator[str]:
    yield f"{told.limit}."
    if not told.bottleneck.parts:
        return
    bound = f"No plan can end before cycle {told.lower_bound}"
    if not told.settled:
        yield f"{bound}. The agents have not settled this one yet."
    elif gap := told.makespan - told.lower_bound:
        yield f"{bound}. This one ends in cycle {told.makespan}, at most {counted(gap, 'cycle')} over the shortest."
    else:
        yield f"{bound}, and this one ends then."


def _unplanned(told: BatchExplanation) -> Iterator[str]:
    if told.reasons:
        yield f"{counted(told.unplanned, 'part')} unplanned:"
    for reason, parts in list(told.reasons.items())[:_REASONS_SHOWN]:
        yield f"  {counted(parts, 'part')}: {reason}"
    if len(told.reasons) > _REASONS_SHOWN:
        yield "  and more; --json lists all the reasons"


def _what_ifs(told: BatchExplanation) -> Iterator[str]:
    if not told.what_if:
        return
    base = told.baseline
    if (base.makespan, base.urgent_wait) == (told.makespan, told.urgent_wait):
        yield "Planned again with:"
    else:
        wait = f" with an urgent wait of {base.urgent_wait}" if base.urgent_wait else ""
        yield f"Planned afresh as it is, the line ends in cycle {base.makespan}{wait}. Planned again with:"
    for trial in sorted(told.what_if, key=lambda it: (it.unplanned, it.makespan, it.urgent_wait)):
        yield f"  {_CHANGES[trial.change].format(trial.name)}: {'; '.join(_effects(trial, base)) or 'saves nothing'}"
        if trial.assumes:
            yield f"    ({trial.assumes})"


def _effects(trial: Figures, base: Figures) -> Iterator[str]:
    if freed := base.unplanned - trial.unplanned:
        yield f"{counted(freed, 'more part')} can be painted"
    if saved := base.makespan - trial.makespan:
        yield f"ends in cycle {trial.makespan}, {counted(abs(saved), 'cycle')} {'sooner' if saved > 0 else 'later'}"
    elif trial.urgent_wait != base.urgent_wait:
        yield "the same finish"
    if trial.urgent_wait != base.urgent_wait:
        yield f"urgent wait {trial.urgent_wait} instead of {base.urgent_wait}"
