"""Shops of every shape that the reader accepts, with names that would hurt if they were ever taken for TOML."""

from datetime import date
from itertools import pairwise

from hypothesis import strategies as st

from blackboard.stored.shop import Calendar, Changeover, Look, Shop, Workstation
from coordinator.reading.options import FIELDS
from coordinator.reading.spelling import name_key, trim

NASTY = [
    'a"b',
    "a\\n",
    "x = 1",
    "[line]",
    "# no",
    "a.b",
    "9010",
    "'''",
    "a\xa0b",
    "“q”",
    "Müller",
    "🎨",
    "a\u200db",
    "$(x)",
]
LETTERS = st.characters(exclude_categories=("Cc", "Zl", "Zp", "Cs"), exclude_characters="*")
NAMES = st.sampled_from(NASTY) | st.text(LETTERS, min_size=1, max_size=8).filter(lambda name: trim(name) == name)
SIZES = st.integers(1, 3000).map(float) | st.floats(1e-9, 1e9)


def names(least=0):
    return st.lists(NAMES, min_size=least, max_size=4, unique_by=name_key)


def some_of(choices):
    return st.lists(st.sampled_from(choices), unique=True, max_size=3).map(tuple) if choices else st.just(())


def table(keys, values):
    return st.dictionaries(st.sampled_from(keys), values, max_size=3)


@st.composite
def spans(draw, least=0):
    """From 06:00 to 06:00 the next morning, so that no two days overlap."""
    ends = sorted(draw(st.sets(st.integers(36, 180), min_size=2 * least, max_size=5)))
    return tuple((10 * start, 10 * end) for start, end in list(pairwise(ends))[::2])


@st.composite
def calendars(draw):
    days = st.dates(date(2027, 8, 1), date(2027, 8, 9)).map(str)
    usual = draw(spans(least=1))
    return Calendar(
        timezone=draw(st.sampled_from(["UTC", "Europe/Rome", "America/Argentina/Salta"])),
        hours=tuple(draw(st.permutations([usual, *(draw(st.just(usual) | spans()) for _ in range(6))]))),
        holidays=tuple(sorted(draw(st.sets(days)))),
        dates=dict(sorted(draw(st.dictionaries(days, spans(), max_size=2)).items())),
    )


@st.composite
def shops(draw):
    tools, operations = draw(names()), draw(names(least=1))
    patterns = [*operations, "*", f"{operations[0]}*"]
    ranges = st.none() | st.lists(SIZES, min_size=2, max_size=2).map(sorted).map(tuple)
    workstations = st.builds(
        Workstation,
        width=ranges,
        height=ranges,
        rotate=st.booleans(),
        operations=st.none() | some_of(operations),
        tools=table(operations, some_of(tools)),
        area_per_cycle=st.none() | SIZES,
        cycles=table(patterns, st.integers(1, 9)),
    )
    looks = st.builds(Look, colour=st.sampled_from(["", "#0a1b2c"]), mark=st.sampled_from(["", '"', "#'\\"]))
    coats = st.lists(st.sampled_from([*operations, "*"]), min_size=1, max_size=3).map(tuple)
    changeovers = draw(table(patterns, table(patterns, st.integers(0, 9))))
    is_timed, gate_every = draw(st.booleans()), draw(st.integers(1, 12))
    return Shop(
        workstations={name: draw(workstations) for name in draw(names(least=1))},
        tools={name: draw(st.integers(0, 3)) for name in tools},
        operations={name: draw(some_of(tools)) for name in operations},
        buffer=gate_every + draw(st.integers(0, 9)),
        gate_every=gate_every,
        cycle_seconds=draw(st.floats(0.001, 600)) if is_timed else None,
        lease_seconds=draw(st.just(10.0) | SIZES),
        columns=draw(table(FIELDS, NAMES | st.sampled_from(["", "3"]))),
        changeover=draw(st.integers(0, 3)),
        changeovers=tuple(
            Changeover(before, after, cycles)
            for before, afters in changeovers.items()
            for after, cycles in afters.items()
            if before != after
        ),
        calendar=draw(st.none() | calendars()) if is_timed else None,
        looks=draw(table(operations, looks)),
        finishes=draw(table(patterns, coats)),
        drying=draw(table(patterns, st.floats(0, 600))) if is_timed else {},
        rack=draw(st.none() | st.integers(1, 500)),
        margin=draw(st.integers(0, 50)),
    )
