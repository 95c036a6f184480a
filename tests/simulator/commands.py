"""Every kind of floor event, each with what an operator may rely on once it is acknowledged."""

from collections.abc import Callable
from dataclasses import dataclass

from blackboard.records import Setup
from coordinator.floor.equipment import Init
from tests.simulator.scenario import SPARE


@dataclass
class Command:
    kind: str
    detail: str
    send: Callable  # given a desk and the command's id
    holds: Callable = lambda: True
    subject: object = None  # `holds` must stay true until a later command on the same subject
    cycles: int = 0  # that it ends
    came_true: bool = False
    writes: int = 0
    cycles_ended: int = 0


class Commands:
    """Draws commands that make sense for the line as it stands. By the time they arrive, they may not."""

    def __init__(self, random, scenario, ledger):
        self._random, self._scenario, self._ledger = random, scenario, ledger

    def any(self):
        kinds = [self.station_down, self.station_up, self.gate, self.advance, self.advance, self.refit]
        if self._ledger.having("waiting", "planned", "loaded"):
            kinds += [self.reject, self.move, self.cancel] + ([] if self._scenario.plain else [self.urgent])
        if not self._scenario.plain:
            kinds += [self.inject, self.inject]
        if self._ledger.tools:
            kinds.append(self.set_tool)
        if self._random.random() < 0.2:
            kinds += [self.reset, self.archive]
        return self._random.choice(kinds)()

    def inject(self):
        name, parts = self._scenario.batch()
        return Command(
            "inject",
            ", ".join(f"{p.part_id} ({p.opn_type}{' urgent' * p.urgent}) on {'/'.join(p.workstations)}" for p in parts),
            lambda desk, command: desk.inject(parts, name, command=command),
            lambda: all(part.part_id in self._ledger.parts for part in parts),
            name,
        )

    def station_down(self):
        ledger, name, cycles = self._ledger, self._station(), self._random.choice((None, 1, 2))
        back = ledger.floor.cycle + cycles if cycles else float("inf")
        return Command(
            "station down",
            f"{name} for {cycles or 'all'} cycles",
            lambda desk, command: desk.station_down(name, cycles, command=command),
            lambda: name in ledger.floor.down or ledger.floor.cycle >= back,
            name,
        )

    def station_up(self, name=None):
        name = name or self._random.choice(list(self._ledger.floor.down) or self._ledger.names)
        return Command(
            "station up",
            name,
            lambda desk, command: desk.station_up(name, command=command),
            lambda: name not in self._ledger.floor.down,
            name,
        )

    def set_tool(self):
        tool, copies = self._random.choice(list(self._ledger.tools)), self._random.randint(0, 3)
        return Command(
            "tool set",
            f"{tool} {copies}",
            lambda desk, command: desk.set_tool(tool, copies, command=command),
            lambda: self._ledger.tools[tool] == copies,
            tool,
        )

    def reject(self):
        return self._on_part("reject", "reject", lambda part: part.rejected_by and not part.pin, "pin")

    def move(self):
        name = self._station()
        return self._on_part("move", "move", lambda part: part.pin == name, "pin", name)

    def cancel(self):
        return self._on_part("cancel", "cancel", lambda part: part.part_status == "cancelled", "status")

    def urgent(self):
        return self._on_part("urgent", "make_urgent", lambda part: part.urgent, "urgency")

    def gate(self):
        return Command(
            "gate", "", lambda desk, command: desk.gate(command=command), lambda: self._ledger.floor.gate_openings
        )

    def advance(self, cycles=None):
        cycles = cycles or self._random.randint(1, 2)
        return Command(
            "advance", str(cycles), lambda desk, command: desk.advance(cycles, command=command), cycles=cycles
        )

    def refit(self):
        random, scenario = self._random, self._scenario
        names = [name for name in (*scenario.names, SPARE) if random.random() < 0.8] or scenario.names
        policy = random.choice((scenario.policy, scenario.policy, "paper", "lookahead"))
        setup = Setup(shop=scenario.shop(names), policy=policy, start=scenario.start)
        return Command(
            "refit",
            str(setup),
            lambda desk, command: desk.record(Init(setup.shop, setup.policy, setup.start), command),
            lambda: self._ledger.setup == setup,
            "setup",
        )

    def reset(self):
        setup = self._ledger.setup
        return Command(
            "reset",
            "",
            lambda desk, command: desk.record(Init(setup.shop, seed=setup.seed, reset=True), command),
            lambda: not self._ledger.parts,
        )

    def archive(self):
        def send(desk, command):
            return desk.archive((), lambda plan: None, command=command)

        return Command("archive", "", send)

    def _on_part(self, kind, method, holds, aspect, *args):
        ledger = self._ledger
        part_id = self._random.choice(ledger.having("waiting", "planned", "loaded")).part_id
        return Command(
            f"part {kind}",
            " ".join((part_id, *args)),
            lambda desk, command: getattr(desk, method)(part_id, *args, command=command),
            lambda: part_id in ledger.parts and holds(ledger.parts[part_id]),
            (part_id, aspect),
        )

    def _station(self):
        return self._random.choice(self._ledger.names)
