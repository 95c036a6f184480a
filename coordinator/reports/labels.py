"""Labels to print and stick on the parts, as one HTML file with no script and nothing to fetch."""

from base64 import b64encode
from collections import defaultdict
from hashlib import sha256
from importlib.resources import files
from itertools import groupby

import segno
from jinja2 import Environment, PackageLoader, StrictUndefined

from blackboard.errors import BadInput, unknown
from coordinator.plans.codes import code_of
from coordinator.plans.looks import ink_on
from coordinator.plans.plan import Plan, Row

QUIET_ZONE = 4  # modules of white around a code, which scanners need

_STYLE = (files("coordinator.reports") / "templates/labels.css").read_text("utf-8")
POLICY = f"default-src 'none'; img-src data:; style-src 'sha256-{b64encode(sha256(_STYLE.encode()).digest()).decode()}'"


def to_label(plan: Plan, *, batch: str | None = None, order: str | None = None, part: str | None = None) -> list[Row]:
    """All parts of one batch or order, or one part. With none named, those that have yet to be painted."""
    named = {field: name for field, name in (("batch", batch), ("order", order), ("part", part)) if name is not None}
    if len(named) > 1:
        raise BadInput("name only one of a batch, an order and a door")
    painted = [row for row in plan.assignments if row.state in ("painted", "unloaded")]
    rows = [*(row for row in plan.assignments if row.state in ("planned", "loaded")), *plan.unplanned]
    for field, name in named.items():
        known, noun = [*painted, *rows], "door" if field == "part" else field
        rows = [row for row in known if getattr(row, field) == name]
        if not rows and any(getattr(row, field) == name for row in plan.cancelled):
            raise BadInput(f"{noun} {name!r} was cancelled, so it needs no labels")
        if not rows:
            raise BadInput(unknown(noun, name, {getattr(row, field): None for row in known}))
    if not rows:
        raise BadInput("no door is waiting to be painted; name a batch or an order to print its labels again")
    doors = {row.part: row for row in rows}  # one label serves all of a door's coats
    return sorted(doors.values(), key=lambda row: (_natural(row.order), _natural(row.part)))


def labels_of(plan: Plan, rows: list[Row]) -> str:
    templates = Environment(loader=PackageLoader("coordinator.reports"), autoescape=True, undefined=StrictUndefined)
    templates.globals |= {"code_of": code_of, "ink_on": ink_on, "strokes": _strokes}
    templates.globals |= {"colour": _colour, "coats_text": _coats_text}
    page = templates.get_template("labels.html")
    return page.render(rows=rows, coats=_coats(plan), looks=plan.looks, style=_STYLE, quiet=QUIET_ZONE)


def _coats(plan: Plan) -> dict[str, list[str]]:
    """Each door's operations, in order."""
    coats: defaultdict[str, list[str]] = defaultdict(list)
    for row in sorted(plan.assignments, key=lambda row: row.coat):
        coats[row.part].append(row.operation)
    return coats | {row.part: list(row.operations or (row.operation,)) for row in plan.unplanned}


def _colour(finish: str, coats: list[str]) -> str:
    """The coat that a door is known by: the one that its finish is named after, or else its last."""
    return next((coat for coat in reversed(coats) if coat in finish), coats[-1])


def _coats_text(coats: list[str]) -> str:
    """Such as "2 × primer → white"."""
    runs = ((len(list(run)), operation) for operation, run in groupby(coats))
    return " → ".join(f"{times} × {operation}" if times > 1 else operation for times, operation in runs)


def _strokes(code: str) -> str:
    """The QR code as an SVG path. Trying all eight masks would take five times as long."""
    strokes = []
    for y, modules in enumerate(segno.make_qr(code, version=1, error="H", mask=2).matrix):
        runs = (
            f"{'h' if is_dark else 'm'}{len(list(run))}{'' if is_dark else ' 0'}" for is_dark, run in groupby(modules)
        )
        strokes.append(f"M0 {y}.5{''.join(runs)}")
    return "".join(strokes)


def _natural(name: str) -> list[tuple[int, str]]:
    """K7.2 comes before K7.10, as in the stack from the saw."""
    pieces = ((is_number, "".join(piece)) for is_number, piece in groupby(name, str.isdigit))
    return [(len(piece) if is_number else 0, piece) for is_number, piece in pieces]
