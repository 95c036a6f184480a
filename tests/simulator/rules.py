"""How a seed fails: with the name of the rule that it broke."""

LOST = "no acknowledged command is lost"


class Violation(AssertionError):
    def __init__(self, rule, detail):
        super().__init__(f"{rule}: {detail}")


def require(holds, rule, detail):
    if not holds:
        raise Violation(rule, detail)
