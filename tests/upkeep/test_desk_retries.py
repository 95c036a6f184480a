"""Whichever calls to the store fail, before or after they take effect, a command is carried out once."""

from itertools import product

import pytest

from blackboard.board import Blackboard
from blackboard.errors import BadInput, Unreachable
from blackboard.stores.memory import MemoryStore
from coordinator.floor.recording import desk as desks
from coordinator.floor.recording.desk import Desk
from tests.support.cases import doors, shop_of


class Patchy:
    """From the first write on, each call to the store meets the next fate. `meanwhile` runs after each failure."""

    def __init__(self, store, fates, meanwhile):
        self._store, self._fates, self._meanwhile = store, iter(fates), meanwhile
        self._writing = False

    def __getattr__(self, name):
        def call(*arguments):
            self._writing |= name == "exchange" and arguments[1] is not None
            fate = next(self._fates, "fine") if self._writing else "fine"
            if fate == "log lost" and name == "exchange":
                return None
            reply = None if fate == "request lost" else getattr(self._store, name)(*arguments)
            if fate in ("request lost", "reply lost"):
                self._meanwhile()
                raise Unreachable("no answer.")
            return reply

        return call


@pytest.mark.parametrize("rival_at", range(4))
def test_an_injection_happens_once_and_overwrites_no_other(monkeypatch, rival_at):
    monkeypatch.setattr(desks, "PAUSES_SECONDS", (0,) * 4)
    for fates in product(["fine", "request lost", "reply lost", "log lost"], repeat=4):
        store = MemoryStore()
        rival = Desk(Blackboard(store), settle=lambda: None)
        rival.init(shop_of("W1"))
        failures = []

        def meanwhile(rival=rival, failures=failures):
            if len(failures) == rival_at:
                rival.inject(doors("R", 1))
            failures.append(1)

        desk = Desk(Blackboard(Patchy(store, fates, meanwhile)), settle=lambda: None)
        desk.inject(doors("P", 2))
        expected = ["P1", "P2", "R1"] if len(failures) > rival_at else ["P1", "P2"]
        line = rival.board.read()
        assert sorted(line.parts) == expected, fates
        assert line.floor.batches == len(store.batches()) == len(expected) - 1, fates


def test_a_command_of_unknown_fate_says_so(monkeypatch):
    monkeypatch.setattr(desks, "PAUSES_SECONDS", (0,))
    store = MemoryStore()
    Desk(Blackboard(store), settle=lambda: None).init(shop_of("W1"))
    desk = Desk(Blackboard(Patchy(store, ["reply lost"] * 9, lambda: None)), settle=lambda: None)
    with pytest.raises(Unreachable, match=r"may or may not stand; repeat it with --once [0-9a-f]+, which"):
        desk.inject(doors("P", 2))


@pytest.mark.parametrize("key", ["k" * 301, "two\nlines", "\udcff"], ids=["long", "control", "no text"])
def test_a_key_that_cannot_be_stored_is_refused(key):
    desk = Desk(Blackboard(MemoryStore()), settle=lambda: None)
    desk.init(shop_of("W1"))
    with pytest.raises(BadInput, match="printable"):
        desk.station_down("W1", command=key)
