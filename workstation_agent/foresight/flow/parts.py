"""Goes from single parts to counted lots, and back. On the way back, parts stay where they lie if they can."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import groupby

from blackboard.kinds import Kind, Lot, Tools
from blackboard.scheduling.aims import ByCounting, Leeway, tightest
from blackboard.scheduling.shares import Way, shares_within
from blackboard.scheduling.work import Work
from blackboard.stored.records import Queues
from workstation_agent.foresight.flow.dispatch import Turn, Turns
from workstation_agent.foresight.flow.palettes import Loads, Share


def lots_by_id(work: Work) -> dict[str, Lot]:
    lots: dict[str, Lot] = {}
    for lot, coats in work.line.negotiable():
        if lot in work.lots:
            lots |= dict.fromkeys(coats, lot)
    for queue in work.fixed.values():
        for part_id in queue:
            lots.pop(part_id, None)
    return lots


class Parts:
    def __init__(self, work: Work, lots: Mapping[str, Lot], lying: Mapping[str, Iterable[str]]) -> None:
        """`lots` has each part of the work. `lying` has the queues to start from. They may lack some."""
        assert len(lots) == sum(work.lots.values())
        self._work, self._lots = work, lots
        self._origin: dict[Lot, Lot] = {}  # of a lot that was split off
        self._lying = {name: [part for part in lying.get(name, ()) if part in lots] for name in work.availability}
        self._homeless = sorted(set(lots).difference(*self._lying.values()))

    @property
    def effort(self) -> float:
        """How much of a full search they deserve: all of it, once a third are new or have lost their workstation."""
        former = self._work.line.former_plan
        kept = sum(len(former[name].keys() & ids) for name, ids in self._lying.items() if name in former)
        return min(1.0, 3 * (1 - kept / len(self._lots)))

    def split_by_tools(self, rush: Mapping[int, Leeway]) -> Work:
        """Let an integer program say how many parts of each lot use which tools. Lots then need the same anywhere."""
        work, lots = self._work, Counter[Lot]()
        present = {Way(self._lots[part_id], name) for name, ids in self._lying.items() for part_id in ids}
        shares = shares_within(work, tightest(work, ByCounting(work), {}, rush), present)
        for lot, parts in work.lots.items():
            by_tools: Counter[Tools] = Counter()
            for name, tools in lot.options.items() if lot.kind.tools_vary and shares else ():
                by_tools[tools] += shares[Way(lot, name)]
            for tools, some in (+by_tools).items():
                kind = Kind(tuple((name, needed) for name, needed in lot.kind.key if needed == tools))
                piece = Lot(kind, lot.operation, lot.order, lot.due, lot.batch, lot.urgent)
                lots[piece], self._origin[piece] = some, lot
            if not by_tools:
                lots[lot] = parts
        return work.with_lots(lots)

    def as_they_lie(self, work: Work) -> Loads:
        """Parts for which their workstation has no share of a split lot go to any that has."""
        left, pieces = Counter(work.lots), defaultdict(list)
        for lot in work.lots:
            pieces[self._whole(lot)].append(lot)
        loads: Loads = {name: [] for name in work.availability}
        for name, shares in loads.items():
            for whole, neighbours in groupby(map(self._lots.__getitem__, self._lying[name])):
                wanted = len(list(neighbours))
                for piece in pieces[whole]:
                    if name in piece.options and (parts := min(wanted, left[piece])):
                        shares.append(Share(piece, parts))
                        left[piece] -= parts
                        wanted -= parts
        for lot, parts in (+left).items():
            loads[next(iter(lot.options))].append(Share(lot, parts))
        return loads

    def fill(self, turns: Turns) -> Queues:
        """Put a part in each cycle of each turn."""
        wanted: defaultdict[str | None, Counter[Lot]] = defaultdict(Counter)
        for name, queue in turns.items():
            for turn in queue:
                wanted[name][self._whole(turn.lot)] += len(turn.cycles)
        lying: defaultdict[str | None, defaultdict[Lot, list[str]]] = defaultdict(lambda: defaultdict(list))
        moving: defaultdict[Lot, list[str]] = defaultdict(list)
        for holder, held in (*self._lying.items(), (None, self._homeless)):
            for part_id in held:
                lying[holder][self._lots[part_id]].append(part_id)
            for lot, ids in lying[holder].items():
                moving[lot] += ids[wanted[holder][lot] :]
        queues = {}
        for name, queue in turns.items():
            chosen = {lot: lying[name][lot][:parts] for lot, parts in wanted[name].items()}
            for lot, ids in chosen.items():
                ids += (moving[lot].pop() for _ in range(wanted[name][lot] - len(ids)))
            queues[name] = self._work.fixed.get(name, {}) | self._in_turn(chosen, queue)
        return queues

    def _whole(self, lot: Lot) -> Lot:
        return self._origin.get(lot, lot)

    def _in_turn(self, chosen: dict[Lot, list[str]], turns: list[Turn]) -> dict[str, int]:
        """Parts of one operation and promise can trade places, whatever their sizes, so each order's go together.

        Among those the least flexible go first: what is left can then still go elsewhere, should anything happen.
        """
        ranked: defaultdict[tuple[str, str, int], list[tuple[str, int, int, str]]] = defaultdict(list)
        for lot, ids in chosen.items():
            parts, choices = map(self._work.line.parts.__getitem__, ids), len(lot.options)
            ranks = [(part.order, choices, part.position, part.part_id) for part in parts]
            ranked[lot.operation, lot.order, lot.batch] += ranks
        next_ids = {alike: iter([part_id for _, _, _, part_id in sorted(ranks)]) for alike, ranks in ranked.items()}
        queue: dict[str, int] = {}
        for lot, cycles in turns:
            ids_left = next_ids[lot.operation, lot.order, lot.batch]
            queue |= {next(ids_left): cycle for cycle in cycles}
        return queue
