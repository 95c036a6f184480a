from click.testing import CliRunner

from blackboard.stored.records import Part
from blackboard.stored.shop import Shop, Workstation
from coordinator.cli import main


def shop_of(names="A B", gate_every=2):
    """`refinish` needs the one sprinkler."""
    return Shop(
        workstations={name: Workstation() for name in names.split()},
        tools={"sprinkler": 1},
        operations={"white": (), "grey": (), "refinish": ("sprinkler",)},
        gate_every=gate_every,
    )


def part(part_id, on="", operation="white", **more):
    return Part(part_id=part_id, part_dim=(500, 700), opn_type=operation, workstations=tuple(on.split()), **more)


def several(count, on="", prefix="P"):
    return [part(f"{prefix}{number}", on) for number in range(1, count + 1)]


def places(desk):
    return {row.part: (row.workstation, row.cycle) for row in desk.plan(settled=True).assignments}


def paintline(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
