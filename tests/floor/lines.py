from coordinator.embedded import embedded_desk
from tests.support.cases import shop_of

FINE = {"tools": {"S": 2}, "operations": {"fine": ("S",), "plain": ()}}


def running(parts, policy="lookahead", names="A B", **settings):
    desk = embedded_desk(shop_of(names, **{"gate_every": 3, "buffer": 4} | settings), policy)
    desk.inject(parts, "first")
    desk.settle()
    return desk


def rows(desk):
    """part -> (workstation, cycle, state), once the plan has settled."""
    return {row.part: (row.workstation, row.cycle, row.state) for row in desk.plan(settled=True).assignments}


def reasons(desk):
    return {row.part: row.reason for row in desk.plan(settled=True).unplanned}
