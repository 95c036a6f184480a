from click.testing import CliRunner

from blackboard.shop import Shop, Workstation
from coordinator.cli import main
from coordinator.embedded import embedded_desk

LOW, HIGH = Workstation(height=(100, 1400)), Workstation(height=(100, 2300))
TALL = (596.0, 2100.0)
KITCHEN = Shop(
    workstations={"W1": LOW, "W2": HIGH, "W3": LOW, "W7": HIGH},
    tools={"S1": 1},
    operations={"white": (), "refinish": ("S1",)},
    gate_every=2,
)


def desk_with(parts, shop=KITCHEN):
    desk = embedded_desk(shop)
    desk.inject(parts)
    desk.settle()
    return desk


def paintline(*words, status=0, stdin=None):
    result = CliRunner().invoke(main, list(map(str, words)), input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result
