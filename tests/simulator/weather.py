"""Which faults a seed has, how often they strike, and a count of those that did."""

# The highest chance at each opportunity: a message, a bell or a write. Reads are far more common and get a tenth.
CHANCES = {
    "message lost": 0.15,
    "message repeated": 0.7,
    "message late": 0.4,
    "junk": 0.1,
    "bell lost": 0.3,
    "crash before a store call": 0.02,
    "crash after a store call": 0.02,
    "crash before a message": 0.15,
    "store call failed": 0.05,
    "store reply lost": 0.05,
    "write landed late": 0.03,
    "log trimmed": 0.05,
    "held up before a store call": 0.3,
    "frozen before a store call": 0.02,
}


class Crash(Exception):
    """SIGKILL: the process does nothing more."""


class Weather:
    """Each seed has only some of the faults, since a steady rain of one kind would hide the others."""

    def __init__(self, random, note):
        self._random, self._note = random, note
        self.chances = {fault: most * random.random() for fault, most in CHANCES.items() if random.random() < 0.5}

    def strikes(self, fault, who, share=1.0):
        if fault in self.chances and self._random.random() < self.chances[fault] * share:
            self._note(fault, who)
            return True
        return False

    def pick(self, who, share, faults):
        """The first of these faults to strike, if any."""
        if self.chances and self._random.random() < share:
            return next((fault for fault in faults if self.strikes(fault, who)), None)
        return None

    def clear(self):
        self.chances = {}
