"""The answer of `verify`, as text."""

from collections.abc import Iterator

from coordinator.plans.claims import given, rivals_text
from coordinator.plans.time_words import TimeWords
from coordinator.plans.wording import counted, doors_text, some_of
from coordinator.verifying.verdict import Verdict


def verdict_text(verdict: Verdict, words: TimeWords) -> str:
    return "\n".join([*_findings(verdict, words), *(f"Note: {note}." for note in verdict.notes)])


def _findings(verdict: Verdict, words: TimeWords) -> Iterator[str]:
    if verdict.faults:
        yield f"The plan is not valid: {counted(len(verdict.faults), 'fault')}."
        yield from (f"  {fault.text}" for fault in verdict.faults)
        return
    changes = f" with {counted(verdict.changeovers, 'changeover')}" if verdict.changeovers else ""
    rest = f", and {verdict.unplanned:,} that cannot be painted" if verdict.unplanned else ""
    yield f"The plan is valid: {doors_text(verdict.assigned, verdict.coats)} placed{changes}{rest}."
    if verdict.assigned:
        rivals = rivals_text(verdict.lateness if verdict.orders else None)
        yield f"Makespan {_against(words, verdict.makespan, verdict.lower_bound, verdict.assumes, rivals)}"
    if verdict.urgent_wait:
        yield f"Rush wait {_against(words, verdict.urgent_wait, verdict.urgent_wait_bound, verdict.assumes)}"
    if late := [
        f"{order.order} by {words.working_time(order.late_cycles)}" for order in verdict.orders if order.late_cycles
    ]:
        yield f"Worst lateness {_against(words, verdict.lateness, verdict.lateness_bound, verdict.assumes)}"
        yield f"Late: {some_of(late)}."
    elif verdict.orders:
        dries = any(order.dry_cycle > order.finish_cycle for order in verdict.orders)
        yield "Every order is dry by its due time." if dries else "No door is painted after it is due."


def _against(words: TimeWords, figure: int, bound: int, assumes: str, rivals: str = "") -> str:
    told = words.working_time(figure) if words.has_calendar else str(figure)
    if figure == bound:
        return f"{told}, equal to the lower bound: no plan{rivals} does better{given(assumes)}."
    share = f" ({(figure - bound) / bound:.1%})" if bound else ""
    over = f"{told}, which is {words.figure(figure - bound)}{share} over the lower bound of {words.figure(bound)}"
    return f"{over}{rivals and f' for a plan{rivals}'}{given(assumes)}."
