"""Running seeds, one or many."""

from collections import Counter
from typing import NamedTuple
from unittest.mock import patch

from coordinator.floor.recording import desk
from tests.simulator.world import World


class Failure(NamedTuple):
    seed: int
    reason: str

    def __str__(self):
        return f"seed {self.seed} failed: {self.reason}\n  replay it with: python -m tests.simulator --seed {self.seed}"


def run_seed(seed, log=None):
    # The desk's pauses between tries are the only real time that the product would spend here.
    with patch.object(desk, "PAUSES_SECONDS", (0,) * len(desk.PAUSES_SECONDS)):
        return World(seed, log).run()


def run_seeds(seeds):
    """The counts of all that happened, and the failures. An exception in the product is a failure too."""
    counts, failures = Counter(), []
    for seed in seeds:
        try:
            counts.update(run_seed(seed))
        except Exception as error:
            failures.append(Failure(seed, f"{type(error).__name__}: {error}"))
    return counts, failures
