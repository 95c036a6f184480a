"""Where the agents stand in their negotiation. It is stored, so that any of them can carry on from it."""

from typing import Literal

from msgspec import Struct

from blackboard.stored.records import NEVER

Task = Literal["start", "claim", "search", "think", "wish", "unbook", "book", "sweep", "sign-off"]  # "sweep": format 2


class Deadlines(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The last cycle allowed to each part: the earlier of its order's and its batch's."""

    lateness: int = NEVER  # cycles after its due cycle, for an order that is not listed
    orders: dict[str, int] = {}
    batches: dict[int, int] = {}  # by number
    finish: int = NEVER  # for a batch that is not listed


class Pass(Struct, frozen=True, kw_only=True, gc=False):
    """One round of the protocol. The next one is the paper's reset: it makes every workstation active again."""

    number: int = 0
    stage: str = ""  # its place on the agenda
    task: Task
    roots: tuple[str, ...] = ()  # the workstations that act first
    exposed: int = 0  # parts without a slot when the pass began

    cycle: int = 0  # policy `paper`: the cycle being filled,
    priority: int = 0  # and with which parts: 0 for the urgent ones, else a batch's number
    deadlines: Deadlines | None = None  # policy `lookahead`: what the scan aims at,
    fruitless: int = 0  # and how many passes in a row have come no nearer; in mending, the paths that broke off
    coat: str = ""  # while a plan is mended: the exposed coat to place, by `cycle` at the latest if that is set,
    moves: int = 0  # how many other coats may change hands for it,
    step: int = 0  # and how often the deadlines have given way for it

    busy: tuple[str, ...] = ()  # who still owes a write, once for each; the pass is over when nobody does
    gained: tuple[str, ...] = ()  # roots that got something
    reached: dict[str, int] = {}  # workstations visited by scans that got nothing -> the earliest cycle asked about
    interrupted: bool = False  # given up after a doubt, so it proves nothing


class Negotiation(Struct, frozen=True, kw_only=True, gc=False):
    number: int = 0  # goes up with every event and every doubt; traffic under another number is stale
    reopened: int = 0  # the number at the last event
    replan: bool = False  # False when no part has to move, and a roll call will do
    promises: Deadlines | None = None  # after an everyday event: what mending the plan has to keep
    only_frees: bool = False  # that event left nothing to place, as a cancellation does, so no order may end later
    thought: bool = False  # foresight has run
    current: Pass | None = None
    on_hold: bool = False  # the agents keep still, so that a floor event can be written
    retries: int = 0  # time-outs since a pass last ended
    settled: bool = False

    @property
    def has_plan(self) -> bool:
        """Whether every part has the place that it will keep, though a roll call may still be under way."""
        return self.settled or not self.replan

    @property
    def decided_by(self) -> Literal["negotiation", "foresight"] | None:
        """None where nothing was planned anew."""
        if not self.replan:
            return None
        return "foresight" if self.thought else "negotiation"

    @property
    def stamp(self) -> tuple[int, int]:
        return self.number, self.current.number if self.current else 0
