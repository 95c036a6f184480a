"""A shop as the tables and keys of its file, which is the form in which the reader takes it."""

from collections.abc import Collection, Iterable
from datetime import date
from itertools import groupby
from typing import Any

from blackboard.stored.shop import Calendar, Shop, Span, Workstation
from coordinator.reading.shop_calendar import DAYS
from coordinator.reading.shop_file import LINE_KEYS

Document = dict[str, Any]

_DEFAULTS = Shop(workstations={})


def document_of(shop: Shop, spelled_out: Collection[str] = ("buffer", "gate_every")) -> Document:
    """Every table is there, empty or not. A key of [line] that has its default is left out, unless `spelled_out`."""
    changeovers: Document = {}
    for rule in shop.changeovers:
        changeovers.setdefault(rule.before, {})[rule.after] = rule.cycles
    settings = {key: getattr(shop, key) for key in LINE_KEYS if getattr(shop, key) is not None}
    document = {
        "line": {
            key: _plain(value)
            for key, value in settings.items()
            if key in spelled_out or value != getattr(_DEFAULTS, key)
        },
        "tools": dict(shop.tools),
        "operations": _plain(shop.operations),
        "finishes": _plain(shop.finishes),
        "drying": _plain(shop.drying),
        "changeovers": changeovers,
        "looks": {name: _given(colour=look.colour, mark=look.mark) for name, look in shop.looks.items()},
        "columns": dict(shop.columns),
        "workstations": {name: _workstation(workstation) for name, workstation in shop.workstations.items()},
    }
    return document | ({"calendar": _calendar(shop.calendar)} if shop.calendar else {})


def _workstation(workstation: Workstation) -> Document:
    offered = {} if workstation.operations is None else {"operations": list(workstation.operations)}
    return {
        **_given(width=workstation.width, height=workstation.height, rotate=workstation.rotate),
        **offered,
        **_given(area_per_cycle=workstation.area_per_cycle, tools=workstation.tools, cycles=workstation.cycles),
    }


def _calendar(calendar: Calendar) -> Document:
    hours = {}
    for spans, run in groupby(range(len(DAYS)), key=calendar.hours.__getitem__):
        first, *others = (DAYS[weekday][:3] for weekday in run)
        if spans:
            hours["-".join([first, *others[-1:]])] = _spans(spans)
    dates = {day: _spans(spans) for day, spans in calendar.dates.items()}
    return _given(timezone=calendar.timezone, holidays=_runs(calendar.holidays), hours=hours, dates=dates)


def _spans(spans: Iterable[Span]) -> list[str]:
    return ["{:02}:{:02}-{:02}:{:02}".format(*divmod(start, 60), *divmod(end, 60)) for start, end in spans]


def _runs(holidays: Iterable[str]) -> list[date | str]:
    """Days in a row become one range."""
    days = enumerate(sorted(map(date.fromisoformat, holidays)))
    runs = ([day for _, day in run] for _, run in groupby(days, key=lambda pair: pair[1].toordinal() - pair[0]))
    return [f"{run[0]}..{run[-1]}" if run[1:] else run[0] for run in runs]


def _given(**values: Any) -> Document:
    return {key: _plain(value) for key, value in values.items() if value}


def _plain(value: Any) -> Any:
    """As a person writes it: 600 rather than 600.0."""
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, tuple):
        return [_plain(inner) for inner in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
