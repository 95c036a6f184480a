"""Foresight's plans for the whole line: urgent parts, then tools, then each workstation's runs, then cycles."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from blackboard.kinds import Kind, Lot
from blackboard.scheduling.aims import tightest
from blackboard.scheduling.hall import Hall
from blackboard.scheduling.rules_of_thumb import carried_over
from blackboard.scheduling.shares import shares_within
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import Queues
from workstation_agent.foresight.dispatch import PRESSURES, Slots, dispatch
from workstation_agent.foresight.palettes import Loads
from workstation_agent.foresight.runs import search_runs
from workstation_agent.foresight.rush import rush_plan
from workstation_agent.foresight.search import draft


def drafts(whole: Work, rival: Queues) -> Iterator[Queues]:
    """One where all goes well, and more while tools make them miss their deadlines. `rival` is the plan to beat."""
    if not whole.line.is_simple:
        yield draft(whole.line, rival)
        return
    rush = rush_plan(whole, lambda urgent: next(_around_fixed(urgent, {})))
    work = Work(whole.line, rush) if rush else whole
    yield from _around_fixed(work, rival) if work.lots else [rush]


def _around_fixed(work: Work, rival: Queues) -> Iterator[Queues]:
    line, parts = work.line, _Parts(work)
    if any(lot.kind.tools_vary for lot in work.lots):
        work = parts.split_by_tools()
    loads, deadlines = search_runs(work, parts.as_they_lie(work), rival, parts.effort)
    for pressure in PRESSURES:
        slots = dispatch(work, loads, deadlines, pressure)
        yield (queues := parts.fill(slots))
        if _is_in_time(slots, deadlines) or not any(lot.kind.needs_tools for lot in work.lots):
            return
        # The parts without tools may find room elsewhere, now that the others have their cycles.
        rest = Work(line, _with_tools_or_urgent(work, queues))
        if rest.lots and not line.setup.shop.changeovers_take_time:
            others = _Parts(rest)
            found, reached = search_runs(rest, others.as_they_lie(rest), rival, parts.effort / 4)
            yield others.fill(again := dispatch(rest, found, reached, pressure))
            with_tools = {name: [it for it in its if it[0].options[name]] for name, its in slots.items()}
            if _is_in_time(again, deadlines) and _is_in_time(with_tools, deadlines):
                return


def _is_in_time(slots: Slots, deadlines: Deadlines) -> bool:
    return all(cycle <= lot.deadline(deadlines) for its in slots.values() for lot, cycle in dict(its).items())


def _with_tools_or_urgent(work: Work, queues: Queues) -> Queues:
    lot_of = work.line.lot_of
    return {
        name: {it: cycle for it, cycle in queue.items() if (lot := lot_of(it)) and (lot.urgent or lot.options[name])}
        for name, queue in queues.items()
    }


class _Parts:
    """Goes from single parts to counted lots and back."""

    def __init__(self, work: Work) -> None:
        self._work, line = work, work.line
        fixed = {part_id for queue in work.fixed.values() for part_id in queue}
        self._origin: dict[Lot, Lot] = {}  # of a lot that was split off
        # Who holds a part just now depends on the order of delivery, and the advice must not.
        self._homes: dict[str | None, list[tuple[str, Lot]]] = {name: [] for name in (*work.availability, None)}
        lots = {it: lot for lot, parts in line.negotiable() if lot in work.lots for it in parts if it not in fixed}
        for name, queue in carried_over(line).items():
            self._homes[name] += ((it, lots.pop(it)) for it in queue if it in lots)
        self._homes[None] += sorted(lots.items())
        former = line.former_plan
        kept = sum(it in queue for name, queue in former.items() for it, _ in self._homes.get(name, ()))
        self.effort = min(1.0, 3 * (1 - kept / sum(work.lots.values())))

    def split_by_tools(self) -> Work:
        """Let an integer program say how many parts of each lot use which tools. Lots then need the same anywhere."""
        work, lots = self._work, Counter[Lot]()
        present = Counter((lot, name) for name, home in self._homes.items() for _, lot in home if name)
        shares = shares_within(work, tightest(work, Hall.of(work), {}), present)
        for lot, parts in work.lots.items():
            by_tools: Counter[tuple[str, ...]] = Counter()
            for name, tools in lot.options.items() if lot.kind.tools_vary and shares else ():
                by_tools[tools] += shares[lot, name]
            for tools, some in (+by_tools).items():
                kind = Kind(tuple(option for option in lot.kind.key if option[1] == tools))
                piece = Lot(kind, lot.operation, lot.order, lot.due, lot.batch, lot.urgent)
                lots[piece], self._origin[piece] = some, lot
            if not by_tools:
                lots[lot] = parts
        return work.with_lots(lots)

    def as_they_lie(self, work: Work) -> Loads:
        """Parts for which their workstation has no share of a split lot go to any that has."""
        left, pieces = Counter(work.lots), defaultdict(list)
        for lot in work.lots:
            pieces[self._origin.get(lot, lot)].append(lot)
        loads: Loads = {name: [] for name in work.availability}
        for name, shares in loads.items():
            for whole, some in groupby(map(itemgetter(1), self._homes[name])):
                wanted = len(list(some))
                for piece in pieces[whole]:
                    if name in piece.options and (parts := min(wanted, left[piece])):
                        shares.append((piece, parts))
                        left[piece] -= parts
                        wanted -= parts
        for rest, parts in (+left).items():
            loads[next(iter(rest.options))].append((rest, parts))
        return loads

    def fill(self, slots: Slots) -> Queues:
        """Parts stay where they lie if they can."""
        wanted: defaultdict[str | None, Counter[Lot]] = defaultdict(Counter)
        for name, its in slots.items():
            for piece, parts in Counter(map(itemgetter(0), its)).items():
                wanted[name][self._origin.get(piece, piece)] += parts
        lying: defaultdict[str | None, defaultdict[Lot, list[str]]] = defaultdict(lambda: defaultdict(list))
        moving: defaultdict[Lot, list[str]] = defaultdict(list)
        for holder, home in self._homes.items():
            for part_id, lot in home:
                lying[holder][lot].append(part_id)
            for lot, ids in lying[holder].items():
                moving[lot] += ids[wanted[holder][lot] :]
        queues = {}
        for name, its in slots.items():
            chosen = {lot: lying[name][lot][:parts] for lot, parts in wanted[name].items()}
            for lot, ids in chosen.items():
                ids += (moving[lot].pop() for _ in range(wanted[name][lot] - len(ids)))
            queues[name] = self._work.fixed.get(name, {}) | self._in_turn(chosen, its)
        return queues

    def _in_turn(self, chosen: dict[Lot, list[str]], slots: list[tuple[Lot, int]]) -> dict[str, int]:
        """Parts of one operation and promise can trade places, whatever their sizes, so each order's go together.

        Among those the least flexible go first: what is left can then still go elsewhere, should anything happen.
        """
        alike: defaultdict[tuple[str, str, int], list[tuple[str, int, int, str]]] = defaultdict(list)
        for lot, ids in chosen.items():
            parts, choices = map(self._work.line.parts.__getitem__, ids), len(lot.options)
            alike[lot.operation, lot.order, lot.batch] += [(it.order, choices, it.position, it.part_id) for it in parts]
        for turns in alike.values():
            turns.sort(reverse=True)
        return {alike[lot.operation, lot.order, lot.batch].pop()[-1]: cycle for lot, cycle in slots}
