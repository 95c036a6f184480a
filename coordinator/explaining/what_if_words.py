"""What each what-if would gain, in sentences."""

from collections.abc import Iterator, Sequence

from coordinator.explaining.what_if import Figures, WhatIf
from coordinator.plans.time_words import TimeWords, words_of
from coordinator.plans.wording import counted, sooner_text
from coordinator.times.clock import Clock

_CHANGES = {
    "tool": "one more copy of {}",
    "workstation": "one more booth like {}",
    "return": "{} at work throughout",
    "rack": "a rack of {} places",
}


def what_if_lines(present: Figures, base: Figures, trials: Sequence[WhatIf], clock: Clock) -> Iterator[str]:
    """The trials are measured against `base`, which is the `present` line planned afresh."""
    if not trials:
        return
    words = words_of(clock)
    if _aims(base) != _aims(present):
        facts = [f"the line ends {words.ending(base.makespan)}", *_rush_wait(base, present, words)]
        if base.late_orders:
            facts.append(f"{counted(base.late_orders, 'order')} late by up to {words.working_time(base.lateness)}")
        yield f"Planned afresh as it is, {'; '.join(facts)}. Planned again with:"
    else:
        yield "Planned again with:"
    for trial in sorted(trials, key=_aims):
        yield f"  {_change_text(trial, words)}: {'; '.join(_effects(trial, base, clock)) or 'saves nothing'}"
        if trial.assumes:
            yield f"    ({trial.assumes})"


def _aims(figures: Figures) -> tuple[int, ...]:
    return figures.unplanned, figures.lateness, figures.late_orders, figures.makespan, figures.urgent_wait


def _change_text(trial: WhatIf, words: TimeWords) -> str:
    if trial.change == "gate":
        return f"a gate that opens {words.every(int(trial.name))}"
    return _CHANGES[trial.change].format(trial.name)


def _effects(trial: Figures, base: Figures, clock: Clock) -> Iterator[str]:
    words = words_of(clock)
    if freed := base.unplanned - trial.unplanned:
        yield f"{counted(abs(freed), 'more door' if freed > 0 else 'fewer door')} can be painted"
    if saved := base.makespan - trial.makespan:
        before, after = clock.end_of(base.makespan), clock.end_of(trial.makespan)
        # A plan with nothing left to paint has no finish to compare with.
        is_comparable = (before and after) or not words.has_calendar
        yield f"ends {words.ending(trial.makespan)}" + (
            f", {sooner_text(saved, before, after)}" if is_comparable else ""
        )
    elif not freed and _aims(trial) != _aims(base):
        yield "the same finish"
    yield from _rush_wait(trial, base, words)
    if trial.late_orders != base.late_orders:
        yield f"{counted(trial.late_orders, 'order')} late instead of {base.late_orders}"
    if trial.late_orders and trial.lateness != base.lateness:
        yield f"worst lateness {words.figure(trial.lateness)} instead of {words.working_time(base.lateness)}"


def _rush_wait(figures: Figures, other: Figures, words: TimeWords) -> Iterator[str]:
    """Only the difference, since the figure itself counts from the day on which the line began."""
    if saved := other.urgent_wait - figures.urgent_wait:
        yield f"the rush doors' total wait {'falls' if saved > 0 else 'grows'} by {words.working_time(abs(saved))}"
