"""A small shop and its batches, drawn from a seed. Sparse and lopsided, so that parts must change hands."""

from msgspec.structs import replace

from blackboard.stored.records import Part
from blackboard.stored.shop import Changeover, Shop, Workstation

OPERATIONS = ("white", "grey", "gloss")
ORDERS = ("K1", "K2", "K3", "K4")
SPARE = "W9"  # joins the shop in a refit


class Scenario:
    def __init__(self, random):
        self._random = random
        self.plain = random.random() < 0.55  # no tools, urgent parts or changeover time: the optimum is promised
        self.long_day = random.random() < 0.25  # enough events to paint a part, bring it out and send it round again
        self.policy = random.choice(("lookahead", "lookahead", "paper"))
        self.start = random.choice(("claims", "claims", "ranking"))
        self.names = [f"W{n}" for n in range(1, random.choice((2, 3, 4, 4, 4, 5)) + 1)]
        self._weights = [random.uniform(1, 5) for _ in self.names]
        self._starts = random.choice((0.0, 0.8, 1.0, 1.0))
        self._chain = random.random() < 0.5  # parts that only neighbours share make for long paths
        self._urgent = 0.0 if self.plain else random.choice((0.0, 0.3))
        self._tools = {} if self.plain or random.random() < 0.25 else {"S1": 1, "S2": random.randint(1, 2)}
        self._operations = {"white": (), "grey": self._some_tools(), "gloss": self._some_tools()}
        self._washes = not self.plain and random.random() < 0.5
        self._orders = ORDERS[: random.choice((0, 0, 2, 3, 4))]
        self.has_coats = not self.plain and random.random() < 0.5
        self._batches = 0

    def shop(self, names):
        random = self._random
        workstations = {
            name: Workstation(
                width=(0.0, 800.0) if random.random() < 0.1 else None,
                tools={"gloss": self._some_tools()} if random.random() < 0.4 else {},
                cycles={"gloss": random.randint(1, 3)} if self.has_coats else {},
            )
            for name in names
        }
        return Shop(
            workstations=workstations,
            tools=self._tools,
            operations=self._operations,
            buffer=random.randint(gate_every := random.randint(1, 3), 3),
            gate_every=gate_every,
            lease_seconds=2.0,
            changeover=random.randint(0, 2) if self._washes else 0,
            changeovers=(Changeover(*random.sample(OPERATIONS, 2), random.randint(0, 3)),) if self._washes else (),
            **self._finishes(),
        )

    def _finishes(self):
        if not self.has_coats:
            return {}
        random = self._random
        return {
            "finishes": {"gloss": ("white", "grey", "*"), "grey": ("white", "*")},
            "cycle_seconds": 3600.0,
            "drying": {operation: 60.0 * random.randint(0, 3) for operation in OPERATIONS},
            "rack": random.choice((None, 2, 3, 5)),
        }

    def batch(self, cycle):
        """Its name and parts, after this many cycles."""
        random = self._random
        self._batches += 1
        size = random.randint(len(self.names), 3 * len(self.names)) if self._batches == 1 else random.randint(1, 3)
        parts = [self._part(f"P{self._batches}.{n}") for n in range(1, size + 1)]
        if self._batches == 1 and len(self.names) >= 4 and random.random() < 0.25:
            parts = self._contested(parts)
        if self._orders:
            dues = {order: cycle + random.randint(0, 5) for order in self._orders if random.random() < 0.85}
            orders = random.choices(self._orders, k=len(parts))
            parts = [replace(part, order=it, due_cycle=dues.get(it)) for part, it in zip(parts, orders, strict=True)]
            if self._batches == 1 and len(self.names) >= 3 and len(parts) >= 5 and random.random() < 0.2:
                parts = self._roundabout(parts, cycle)
        return f"B{self._batches}", parts

    def _contested(self, parts):
        """Two roots after the same releasers, where one pass can fall short. Chance alone seldom draws this."""
        greedy, starved, one, other = self._random.sample(self.names, 4)
        shape = [(one, greedy), (other, greedy, starved), (one,), (other,)] * (len(parts) // 4)
        return [
            replace(part, workstations=on, start=on[0] if len(on) > 1 else None)
            for part, on in zip(parts, shape, strict=False)
        ]

    def _roundabout(self, parts, cycle):
        """All can be on time only by a path that passes through one workstation twice."""
        twice, between, root = self._random.sample(self.names, 3)
        shape = [((twice, between), 1), ((twice, root), 2), ((between, twice), 2), ((between,), 2), ((twice,), 1)]
        return [
            replace(part, workstations=on, start=on[0] if len(on) > 1 else None, order=f"K{by}", due_cycle=cycle + by)
            for part, (on, by) in zip(parts, shape, strict=False)
        ]

    def _part(self, part_id):
        random = self._random
        if self._chain:
            at = random.randrange(len(self.names) - 1)
            on = self.names[at : at + random.choice((1, 2, 2, 2, 2))]
        else:
            on = sorted(set(random.choices(self.names, self._weights, k=random.choice((1, 2, 3, 4)))))
        return Part(
            part_id=part_id,
            part_dim=(random.choice((600.0, 600.0, 1200.0)), 700.0),
            opn_type=random.choice(OPERATIONS),
            workstations=(*on, SPARE) if random.random() < 0.3 else tuple(on),
            urgent=random.random() < self._urgent,
            start=random.choice((on[0], on[0], on[0], on[-1])) if random.random() < self._starts else None,
        )

    def _some_tools(self):
        return tuple(self._random.sample(sorted(self._tools), self._random.choice((0, 1, 1, 2)))) if self._tools else ()
