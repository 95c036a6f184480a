"""A trial run of the cycles in which parts compete for tools, with every part staying where it is held.

Where no part needs two tools this is the edge colouring of a bipartite graph: if each cycle serves every
workstation and tool whose backlog is the longest, the batch ends when that backlog does. Between those
duties each workstation keeps to its operation, which keeps changeovers few.
"""

from collections import Counter, defaultdict, deque
from itertools import count

from blackboard.kinds import Tools
from blackboard.line import Line
from blackboard.queues import Places
from blackboard.records import Part

Run = tuple[Tools, str]  # the scarce tools and the operation that some parts of one workstation share


def timetable(line: Line, priority: int) -> Places:
    backlog = _Backlog(line, priority)
    places: Places = {}
    running: dict[str, Run] = {}
    for cycle in count(line.floor.cycle + 1):
        if not backlog.uses:
            break
        running = _Cycle(backlog, cycle, line.tools).choose(running)
        for name, run in running.items():
            places[backlog.paint(name, run).part_id] = name, cycle
        backlog.end_cycle(cycle)
    return places


class _Backlog:
    """What is left to paint, and what loaded parts and earlier priorities have already spoken for."""

    def __init__(self, line: Line, priority: int) -> None:
        self.runs: dict[str, dict[Run, deque[Part]]] = {}
        self.left: Counter[str] = Counter()
        self.uses: Counter[str] = Counter()
        self.blocked: dict[str, set[int]] = {}
        self.reserved: defaultdict[int, Counter[str]] = defaultdict(Counter)
        self.reserved_ahead: Counter[str] = Counter()
        for name in line.working:
            parts = [*line.held(name, priority), *(p for p in line.booked[name].values() if p.priority == priority)]
            runs: defaultdict[Run, deque[Part]] = defaultdict(deque)
            for part in sorted(parts, key=lambda part: (part.opn_type, part.file_order)):
                tools = line.kinds.of(part).options[name]
                runs[tools, part.opn_type].append(part)
                self.uses.update(tools)
            self.runs[name], self.left[name] = dict(runs), len(parts)
            self.blocked[name] = _spoken_for(line, name, priority)
        for queue in (*line.loaded.values(), *line.booked.values()):
            for cycle, part in queue.items():
                if cycle > line.floor.cycle and (part.part_status == "loaded" or part.priority != priority):
                    self.reserved[cycle].update(part.tools)
                    self.reserved_ahead.update(part.tools)

    def paint(self, name: str, run: Run) -> Part:
        parts = self.runs[name][run]
        if len(parts) == 1:
            del self.runs[name][run]
        self.left[name] -= 1
        for tool in run[0]:
            self.uses[tool] -= 1
            if not self.uses[tool]:
                del self.uses[tool]
        return parts.popleft()

    def end_cycle(self, cycle: int) -> None:
        for blocked in self.blocked.values():
            blocked.discard(cycle)
        self.reserved_ahead.subtract(self.reserved.pop(cycle, ()))


def _spoken_for(line: Line, name: str, priority: int) -> set[int]:
    first = line.first_free(name)
    blocked = set(range(line.floor.cycle + 1, first))
    blocked.update(cycle for cycle, part in line.booked[name].items() if part.priority != priority)
    free = (cycle for cycle in count(first) if cycle not in blocked)
    for _ in range(sum(pile.size for other, pile in line.piles(name).items() if other < priority)):
        blocked.add(next(free))
    return blocked


class _Cycle:
    def __init__(self, backlog: _Backlog, cycle: int, copies: dict[str, int]) -> None:
        self._runs = backlog.runs
        self._need = {
            name: left + len(backlog.blocked[name])
            for name, left in backlog.left.items()
            if left and cycle not in backlog.blocked[name]
        }
        work = {tool: backlog.uses[tool] + backlog.reserved_ahead[tool] for tool in sorted(backlog.uses)}
        self._pressure = {tool: work[tool] / copies[tool] for tool in work}
        self._horizon = max([*self._need.values(), *(-(-work[tool] // copies[tool]) for tool in work)])
        self._free = {tool: copies[tool] - backlog.reserved[cycle][tool] for tool in work}
        self._may_idle = {tool: copies[tool] * self._horizon - work[tool] for tool in work}
        self._chosen: dict[str, Run] = {}

    def choose(self, before: dict[str, Run]) -> dict[str, Run]:
        for name, run in before.items():
            if name in self._need and run in self._runs[name] and not self._lacking(run):
                self._set(name, run)
        self._fill()
        for tool in self._free:
            while self._is_short(tool) and self._serve_tool(tool, {tool}):
                pass
        for name, need in self._need.items():
            if need == self._horizon and name not in self._chosen:
                self._serve_workstation(name, {name})
        self._fill()
        return self._chosen

    def _fill(self) -> None:
        def turn(name: str) -> tuple[bool, int, str]:
            """A workstation that would otherwise stand idle gets the first pick of the tools."""
            return any(not tools for tools, _ in self._runs[name]), -self._need[name], name

        for name in sorted(self._need.keys() - self._chosen.keys(), key=turn):
            if runs := [run for run in self._runs[name] if not self._lacking(run)]:
                self._set(name, max(runs, key=lambda run: sum(map(self._pressure.__getitem__, run[0]))))

    def _serve_tool(self, tool: str, seen: set[str]) -> bool:
        """Switch a workstation to this tool, along an alternating path that leaves no other tool short."""
        for name in sorted(self._need, key=lambda name: self._chosen.get(name, ((), ""))[0] != ()):
            for run in self._runs[name]:
                old = self._chosen.get(name)
                if tool not in run[0] or (old and tool in old[0]) or self._lacking(run, old):
                    continue
                saved = self._save()
                self._set(name, run)
                left_short = [
                    other for other in (old[0] if old else ()) if other not in run[0] and self._is_short(other)
                ]
                if seen.isdisjoint(left_short):
                    seen.update(left_short)
                    if all(self._serve_tool(other, seen) for other in left_short):
                        return True
                self._chosen, self._free = saved
        return False

    def _serve_workstation(self, name: str, seen: set[str]) -> bool:
        """Get this workstation a tool, along an alternating path that idles no workstation as far behind."""
        for run in sorted(self._runs[name], key=lambda run: len(self._lacking(run))):
            lacking = self._lacking(run)
            if not lacking:
                self._set(name, run)
                return True
            holders = [other for other, its in self._chosen.items() if set(lacking) <= set(its[0])]
            for holder in sorted(holders, key=self._need.__getitem__):
                if holder in seen:
                    continue
                seen.add(holder)
                saved = self._save()
                self._set(holder, None)
                self._set(name, run)
                if self._need[holder] < self._horizon or self._serve_workstation(holder, seen):
                    return True
                self._chosen, self._free = saved
        return False

    def _is_short(self, tool: str) -> bool:
        return self._free[tool] > self._may_idle[tool]

    def _lacking(self, run: Run, instead_of: Run | None = None) -> list[str]:
        return [tool for tool in run[0] if not self._free[tool] and not (instead_of and tool in instead_of[0])]

    def _set(self, name: str, run: Run | None) -> None:
        for tool in self._chosen.pop(name, ((), ""))[0]:
            self._free[tool] += 1
        if run is not None:
            self._chosen[name] = run
            for tool in run[0]:
                self._free[tool] -= 1

    def _save(self) -> tuple[dict[str, Run], dict[str, int]]:
        return dict(self._chosen), dict(self._free)
