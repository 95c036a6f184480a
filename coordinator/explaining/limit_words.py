"""What limits the batch, in a planner's words. Each statement is checked against every part that it counts."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from blackboard.kinds import suitable
from blackboard.line import Line
from blackboard.stored.records import Part
from blackboard.stored.shop import Workstation
from coordinator.plans.claims import evidence_text, loaded_text, losses_text
from coordinator.plans.forecast import plan_of
from coordinator.plans.plan import Bottleneck, Plan
from coordinator.plans.reasons import why_unavailable
from coordinator.plans.wording import counted, listed, some_of

Trait = tuple[str, Callable[[Part], bool]]  # words that follow "doors", and whether they hold of a part

_NOUNS = ("front", "panel", "drawer", "plinth", "frame")
_NAMES_SHOWN = 8


def limit_text(line: Line, plan: Plan | None = None) -> str:
    """One sentence, without its full stop. Whoever has the line's plan at hand saves working it out again."""
    plan = plan or plan_of(line)
    limit = plan.bottleneck
    if not any(line.negotiable()):
        return "No door that can be painted is waiting to be loaded"
    if not limit.parts:
        return "The booths stop, with no known end, before they can get to all the doors"
    if loaded := loaded_text(plan):
        return loaded[0].upper() + loaded[1:]
    if limit.coats or limit.tools or limit.cause == "due times":
        return opening(evidence_text(plan), limit)
    parts, losses = confined_parts(line, limit.workstations), losses_text(plan)
    if len(limit.workstations) == len(line.working):
        return _everyone_is_busy(line, parts, is_all=not losses) + losses
    return _workstation_limit(line, parts, limit.workstations) + losses


def opening(evidence: str, limit: Bottleneck) -> str:
    """With a capital letter, unless it begins with a door's id."""
    return evidence if limit.part else evidence[0].upper() + evidence[1:]


def described(line: Line, parts: list[Part], names: Sequence[str] = ()) -> str:
    """So many parts, with what keeps them all to these workstations."""
    others = [booth for name, booth in line.setup.shop.workstations.items() if name not in names]
    if not names or not others:
        return _counted(parts)
    shared = (words for words, holds in _traits(others, parts) if all(map(holds, parts)))
    return f"{_counted(parts)} {next(shared, f'that can only go to {some_of(names, 12)}')}"


def confined_parts(line: Line, names: list[str]) -> list[Part]:
    """The parts still to be loaded that no other workstation can paint just now."""
    among = set(names)
    return [part for part in line.negotiable_parts() if among.issuperset(line.kinds.lots_of(part)[0].options)]


def _everyone_is_busy(line: Line, parts: list[Part], *, is_all: bool) -> str:
    stopped = [name for name in line.setup.shop.workstations if name not in line.working]
    without = f", with {some_of(stopped)} out of action" if stopped else ""
    if len(line.working) == 1:
        return f"{line.working[0]} has to paint {_counted(parts)} alone{without}"
    share = f"{_counted(parts)} for {len(line.working)} booths{without}"
    return f"The size of the batch is the limit: {share}" if is_all else f"There are {share}"


def _workstation_limit(line: Line, parts: list[Part], names: list[str]) -> str:
    spared = [name for name in line.working if name not in names]
    others = [line.setup.shop.workstations[name] for name in spared]
    traits = sorted(_traits(others, parts), key=lambda trait: -sum(map(trait[1], parts)))
    # A part with several traits counts under the commonest, so the counts add up.
    shares = Counter(next((words for words, holds in traits if holds(part)), "") for part in parts)
    obstacles = _obstacles(line, parts, names)
    group = some_of(names, _NAMES_SHOWN)
    if len(spared) <= _NAMES_SHOWN < len(names) - 1:
        group = f"the {len(names)} running booths other than {listed(spared)}"
    where = f"can only go to {group}" + (f" while {some_of(obstacles)}" if obstacles else "")
    rest = shares.pop("", 0)
    if not shares:
        return f"{_counted(parts)} {where}"
    if rest or len(shares) > 1:
        told = [f"{n:,} {words}" for words, n in shares.most_common()] + [counted(rest, "other")] * bool(rest)
        return f"{_counted(parts)} {where}: {listed(told)}"
    (words,) = shares
    if words.endswith(" mm") and not obstacles and len(line.working) == len(line.setup.shop.workstations):
        where = f"{'fit' if parts[1:] else 'fits'} only {group}"
    return f"{_counted(parts)} {words} {where}"


def _traits(others: list[Workstation], parts: list[Part]) -> Iterator[Trait]:
    """Things about a part that each keep it from all of the other workstations."""
    yield from _size_traits(others, 1, "taller", "shorter")
    yield from _size_traits(others, 0, "wider", "narrower")
    operations = {part.opn_type for part in parts}
    if rare := sorted(paint for paint in operations if paint and not any(other.offers(paint) for other in others)):
        yield f"needing {listed(rare, 'or')}", lambda part: part.opn_type in rare
    yield "with a pin", lambda part: part.pin is not None
    yield "with a list of booths", lambda part: bool(part.workstations)


def _size_traits(others: list[Workstation], side: int, more: str, less: str) -> Iterator[Trait]:
    windows = [(booth.width, booth.height)[side] for booth in others]
    windows += [(booth.height, booth.width)[side] for booth in others if booth.rotate]
    if None not in windows:
        least, most = min(low for low, _ in filter(None, windows)), max(high for _, high in filter(None, windows))
        yield f"{more} than {most:g} mm", lambda part: part.part_dim[side] > most
        yield f"{less} than {least:g} mm", lambda part: part.part_dim[side] < least


def _obstacles(line: Line, parts: list[Part], names: list[str]) -> list[str]:
    """What keeps these parts, for now, from other workstations that would suit them."""
    samples = {(p.part_dim, p.opn_type, p.workstations, p.pin, p.rejected_by): p for p in parts}.values()
    elsewhere = ((name, part) for part in samples for name in suitable(line.setup.shop, part) if name not in names)
    return sorted({why for name, part in elsewhere if (why := why_unavailable(line, name, part))})


def _counted(parts: list[Part]) -> str:
    """By a more exact name, where every label has it."""
    labels = {part.label.casefold() for part in parts}
    noun = next((noun for noun in _NOUNS if all(label.split()[-1:] == [noun] for label in labels)), "door")
    return counted(len(parts), noun)
