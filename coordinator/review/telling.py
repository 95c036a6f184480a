"""A review in words."""

from coordinator.plans.wording import length_text, some_of, time_text
from coordinator.review.review import Count, Review

DOINGS = ("painting", "changing", "stopped", "idle")


def facts_of(review: Review) -> dict[str, str]:
    days = dict.fromkeys(f"{day:%a %d %b %Y}" for day in (review.first_day, review.last_day))
    facts = {
        "review of": " to ".join(days),
        "records since": time_text(review.since) if review.since else "there are none yet",
        "worked": _length(review, len(review.cycles)),
        "orders dry": f"{len(review.orders):,}: {review.on_time:,} on time, {review.late:,} late",
        "still overdue": some_of(review.overdue) if review.overdue else "",
        "repaints": f"{len(review.repaints):,}",
        "  by booth": _counts_text(review.repaints_by_workstation),
        "  by colour": _counts_text(review.repaints_by_operation),
        "  by reason": _counts_text(review.repaints_by_reason),
    }
    return {name: fact for name, fact in facts.items() if fact}


def review_text(review: Review) -> str:
    lines = [f"{name:<15}{fact}" for name, fact in facts_of(review).items()]
    width = max(len(booth.workstation) for booth in review.workstations)
    for booth in review.workstations if review.cycles else ():
        doings = ", ".join(f"{doing} {_length(review, getattr(booth, doing))}" for doing in DOINGS)
        lines.append(f"{booth.workstation:<{width}}  {doings}")
    return "\n".join(lines)


def _length(review: Review, cycles: int) -> str:
    return length_text(review.cycle_seconds and cycles * review.cycle_seconds, cycles)


def _counts_text(counts: list[Count]) -> str:
    return ", ".join(f"{count.name or 'not given'} {count.repaints:,}" for count in counts)
