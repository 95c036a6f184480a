"""Read the shop file, and refuse it with every fault that it has."""

import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from blackboard.errors import BadInput
from blackboard.stored.shop import Shop, Workstation
from coordinator.reading.decoding import decode
from coordinator.reading.files import check_size, read_bytes
from coordinator.reading.limits import MAX_CHANGEOVER, MAX_COLUMNS, MAX_SHOP_BYTES
from coordinator.reading.options import FIELDS
from coordinator.reading.remarks import Remarks
from coordinator.reading.shop_calendar import CalendarReader
from coordinator.reading.shop_coats import CoatReader
from coordinator.reading.shop_colours import ColourReader
from coordinator.reading.shop_values import ShopValues
from coordinator.reading.spelling import Names

MAX_WORKSTATION_BYTES = 60  # the name becomes part of queue names, which stop at 255 bytes

_TABLES = (
    *("line", "tools", "operations", "finishes", "drying", "workstations"),
    *("columns", "changeovers", "calendar", "looks"),
)
LINE_KEYS = ("cycle_seconds", "buffer", "gate_every", "changeover", "rack", "margin", "lease_seconds")
_NO_WESTERN_LETTER = r"[^\x00-\x7fÀ-ÿ°–’]"
_DEFAULTS = Shop(workstations={})


class ShopFile(NamedTuple):
    shop: Shop
    text: str


def read_shop_file(path: Path) -> ShopFile:
    return parse_shop_file(read_bytes(path, MAX_SHOP_BYTES), str(path))


def parse_shop_file(data: bytes, name: str) -> ShopFile:
    return ShopFile(parse_shop(data, name), decode(data, name).text)


def read_shop(path: Path) -> Shop:
    return parse_shop(read_bytes(path, MAX_SHOP_BYTES), str(path))


def parse_shop(data: bytes, name: str) -> Shop:
    check_size(data, name, MAX_SHOP_BYTES)
    remarks = Remarks(name)
    text, encoding, guessed = decode(data, name)
    shop = _ShopReader(remarks).shop(_document(text.replace("\xa0", " "), name))  # pasted text has no-break spaces
    # A wrong guess at the code page shows as odd signs in names, and a shop has no flag to correct it.
    if (guessed or encoding == "cp1252") and (odd := re.search(_NO_WESTERN_LETTER, repr(shop))):
        remarks.fault("encoding", f"not UTF-8, and in {encoding} a name holds {odd[0]!r}; save the file as UTF-8")
    remarks.refuse_if_faulty()
    return shop


def shop_from(document: dict[str, Any], remarks: Remarks) -> Shop:
    """Read tables that never were text, such as those of a form."""
    shop = _ShopReader(remarks).shop(document)
    remarks.refuse_if_faulty()
    return shop


def _document(text: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except ValueError as error:
        hint = '; write plain quotation marks (")' if "“" in text or "”" in text else ""
        if name.lower().endswith((".csv", ".tsv", ".json")):
            hint = "; if this is the part list, give the shop file first"
        raise BadInput(f"{name}: not a valid TOML shop file: {error}{hint}") from None
    except RecursionError:
        raise BadInput(f"{name}: not a valid TOML shop file: it is nested too deeply") from None


class _ShopReader(ShopValues):
    def shop(self, document: dict[str, Any]) -> Shop:
        for key in [key for key in document if key in LINE_KEYS]:
            self.fault(key, "belongs in the [line] table")
            del document[key]
        tables = self.keyed("", document, _TABLES)
        line = self._line(tables.get("line", {}))
        tools = {
            tool: self.whole(f"tools.{tool}", copies, least=0)
            for tool, copies in self.named("tools", tables.get("tools", {})).items()
        }
        self._tools = Names("tool", tools)
        operations = {
            operation: self._tool_list(f"operations.{operation}", needs)
            for operation, needs in self.named("operations", tables.get("operations", {})).items()
        }
        # A shop that lists no operations accepts any.
        known = Names("operation", operations)
        self._operation = known.one if operations else known.one_or_new
        self._coats = CoatReader(self._remarks, operations, known)
        described = self.named("workstations", tables.get("workstations", {}))
        if not described:
            self.fault("workstations", "the shop needs at least one, in a table like [workstations.W1]")
        workstations = {name: self._workstation(name, table) for name, table in described.items()}
        colours = ColourReader(self._remarks, operations, known)
        calendar = None
        if "calendar" in tables:
            calendar = CalendarReader(self._remarks).calendar(tables["calendar"], line.get("cycle_seconds"))
        return Shop(
            workstations=workstations,
            tools=tools,
            operations=operations,
            finishes=self._coats.finishes(tables.get("finishes", {})),
            drying=self._coats.drying(tables.get("drying", {}), line.get("cycle_seconds")),
            columns=self._columns(tables.get("columns", {})),
            changeovers=colours.changeovers(tables.get("changeovers", {})),
            calendar=calendar,
            looks=colours.looks(tables.get("looks", {})),
            **line,
        )

    def _line(self, table: Any) -> dict[str, Any]:
        line = {key: self._figure(key, value) for key, value in self.keyed("line", table, LINE_KEYS).items()}
        buffer, gate_every = line.get("buffer", _DEFAULTS.buffer), line.get("gate_every", _DEFAULTS.gate_every)
        if 0 < buffer < gate_every:
            default = "" if "gate_every" in line else " (the default)"
            self.fault(
                "line.gate_every",
                f"{gate_every}{default} is more than the buffer of {buffer}, so queues would run empty",
            )
        return line

    def _figure(self, key: str, value: Any) -> float:
        if key == "changeover":
            return self.whole(f"line.{key}", value, least=0, most=MAX_CHANGEOVER)
        if key.endswith("_seconds"):
            return self.above_zero(f"line.{key}", value, "seconds")
        return self.whole(f"line.{key}", value, least=0 if key == "margin" else 1)

    def _workstation(self, name: str, table: Any) -> Workstation:
        key = f"workstations.{name}"
        if len(name.encode()) > MAX_WORKSTATION_BYTES:
            self.fault(key, f"the name is longer than {MAX_WORKSTATION_BYTES} bytes")
        given = self.keyed(key, table, Workstation.__struct_fields__)
        tools = {}
        for operation, needs in self.named(f"{key}.tools", given.get("tools", {})).items():
            for spelled in self.names(f"{key}.tools", [operation], self._operation):
                tools[spelled] = self._tool_list(f"{key}.tools.{operation}", needs)
        offered, area = given.get("operations"), given.get("area_per_cycle")
        return Workstation(
            width=self.size_range(f"{key}.width", given.get("width")),
            height=self.size_range(f"{key}.height", given.get("height")),
            rotate=self.flag(f"{key}.rotate", given.get("rotate", False)),
            operations=None if offered is None else self.names(f"{key}.operations", offered, self._operation),
            tools=tools,
            area_per_cycle=None if area is None else self.above_zero(f"{key}.area_per_cycle", area, "square metres"),
            cycles=self._coats.cycles(f"{key}.cycles", given.get("cycles", {})),
        )

    def _tool_list(self, key: str, value: Any) -> tuple[str, ...]:
        return self.names(key, value, self._tools.one)

    def _columns(self, table: Any) -> dict[str, str]:
        columns = {}
        for field, column in self.keyed("columns", table, FIELDS).items():
            if isinstance(column, str) or (type(column) is int and 1 <= column <= MAX_COLUMNS):
                columns[field] = str(column).strip()
            else:
                self.expected(f"columns.{field}", "a header in quotation marks, or a position from 1", column)
        return columns
