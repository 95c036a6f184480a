"""JSON: a list of objects or of rows, bare or under a key, or one object per line."""

import json
from collections.abc import Iterator
from typing import Any

from blackboard.errors import BadInput
from coordinator.reading.headers import meanings
from coordinator.reading.limits import MAX_CELLS, MAX_NAME, MAX_OBJECTS
from coordinator.reading.spelling import name_key, quoted, words
from coordinator.reading.table import Cell, HasHeader, Row, Table, named_sheet, only_sheet, text_of
from coordinator.reading.vocabulary import known

_INHERITED = ("operation", "colour", "urgent", "unit", "enabled", "order", "due", "due_time", "due_cycle")
_ITEMS_SAMPLED = 20


def read_json(text: str, name: str, wanted: str | None, has_header: HasHeader) -> Table:
    if text.count(",") > MAX_CELLS or max(text.count("{"), text.count("[")) > MAX_OBJECTS:
        raise BadInput(f"{name}: more than the limit of {MAX_CELLS:,} values or {MAX_OBJECTS:,} objects")
    try:
        document = _parse(text)
        if not (lists := _lists_in(document)):
            items = document if isinstance(document, list) else [document]
            return Table(rows=_rows(items, has_header), format="JSON", row_word="item")
        if wanted:
            key = named_sheet(list(lists), wanted, name)
        elif "parts" in lists:
            key = "parts"
        else:
            key = only_sheet({key: _rows(items, has_header) for key, items in lists.items()}, has_header, name)
        return Table(
            rows=_rows(lists[key], has_header), format="JSON", row_word="item", sheet=key, heading=_heading(document)
        )
    except json.JSONDecodeError as error:
        raise BadInput(f"{name}, line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise BadInput(f"{name}: the JSON is nested too deeply") from None
    except ValueError as error:
        raise BadInput(f"{name}: {error}") from None


def _parse(text: str) -> Any:
    # Whole numbers stay text, so that a long id keeps every digit.
    decoder = json.JSONDecoder(parse_int=str, parse_constant=str, object_pairs_hook=_object)
    documents: list[Any] = []
    at = 0
    while True:
        while at < len(text) and text[at].isspace():
            at += 1
        if at == len(text):
            return documents[0] if len(documents) == 1 else documents
        document, at = decoder.raw_decode(text, at)
        documents.append(document)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"an object has the key {quoted(key)} twice")
        found[key] = value
    return found


def _lists_in(document: Any) -> dict[str, list[Any]]:
    if not isinstance(document, dict):
        return {}
    lists = {
        _printable(key): value
        for key, value in document.items()
        if isinstance(value, list) and (key == "parts" or (value and isinstance(value[0], dict | list)))
    }
    if lists or any(meaning.field in ("width", "size") for key in document for meaning in meanings(key)):
        return lists
    return {
        f"{_printable(key)}.{name}": rows for key, value in document.items() for name, rows in _lists_in(value).items()
    }


def _rows(items: list[Any], has_header: HasHeader) -> list[Row]:
    """Nested objects are opened only where the items have no sizes of their own, which those could only rival."""
    rows = _flat_rows(items)
    if has_header(rows) or not all(isinstance(item, dict) for item in items):
        return rows
    opened = [dict(_opened(item)) for item in items]
    rows = _flat_rows(opened)
    if not has_header(rows) and (inner := _inner_items(opened, has_header)):
        return _rows(inner, has_header)
    return rows


def _inner_items(groups: list[dict[str, Any]], has_header: HasHeader) -> list[dict[str, Any]]:
    """The items of cabinets or of orders, each with what its group says. Lists of hardware have no sizes."""
    samples: dict[str, list[Any]] = {}
    for group in groups:
        for key, value in group.items():
            if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
                samples.setdefault(key, []).extend(value[: _ITEMS_SAMPLED - len(samples.get(key, ()))])
    keys = [
        key
        for key, sample in list(samples.items())[:_ITEMS_SAMPLED]
        if known("stock").isdisjoint(words(key)) and has_header(_rows(sample, has_header))
    ]
    inner: list[dict[str, Any]] = []
    values = 0
    for group in groups:
        shared = {_as_inherited(key): value for key, value in group.items() if key not in keys}
        for item in (item for key in keys for item in _objects(group.get(key), key)):
            own = set(map(name_key, item))
            inner.append({key: value for key, value in shared.items() if name_key(key) not in own} | item)
            if (values := values + len(inner[-1])) > MAX_CELLS:
                raise ValueError(f"more than the limit of {MAX_CELLS:,} values")
    return inner


def _objects(value: Any, key: str) -> list[dict[str, Any]]:
    items = value if isinstance(value, list) else [value] * bool(value)
    if not all(isinstance(item, dict) for item in items):
        raise ValueError(f'{quoted(_printable(key))} holds something that is not an object like {{"width": 597}}')
    return items


def _as_inherited(key: str) -> str:
    """A cabinet's colour is its doors' colour, but its id, its quantity and its width are not theirs."""
    own = any(meaning.field not in _INHERITED for meaning in meanings(key))
    return f"group's {key}" if own else key


def _heading(document: dict[str, Any]) -> list[Row]:
    return [(0, [_printable(key), _cell(value)]) for key, value in document.items() if isinstance(value, str | float)]


def _opened(item: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """{"size": {"width": 445}} gives "size.width", and {"size": [445, 715]} gives "445 x 715"."""
    for key, value in item.items():
        if isinstance(value, dict) and "value" not in value:
            yield from _opened(value, f"{prefix}{key[:MAX_NAME]}."[-MAX_NAME:])
        elif isinstance(value, list) and any(meaning.field == "size" for meaning in meanings(key)):
            yield prefix + key, " x ".join(text_of(_cell(element)) for element in value)
        else:
            yield prefix + key, value


def _flat_rows(items: list[Any]) -> list[Row]:
    if all(isinstance(item, list) for item in items):
        return [(number, [_cell(value) for value in item]) for number, item in enumerate(items, 1) if item]
    column_of: dict[str, int] = {}  # by the key as written
    columns: dict[str, int] = {}  # by the key whatever its case
    header: list[Cell] = []
    rows: list[Row] = [(0, header)]
    for number, item in enumerate(items, 1):
        if not isinstance(item, dict):
            raise ValueError(f'item {number} is not an object like {{"width": 597, "height": 717}}')
        for key in item:
            if key not in column_of:
                column_of[key] = columns.setdefault(name_key(key), len(columns))
                if len(columns) > len(header):
                    header.append(_printable(key))
        if len(header) * len(items) > MAX_CELLS:
            raise ValueError(f"more than the limit of {MAX_CELLS:,} values")
        cells = {column_of[key]: _cell(value) for key, value in item.items()}
        if len(cells) < len(item):
            raise ValueError(f"item {number} has two keys that differ only in case or spacing")
        rows.append((number, [cells.get(column, "") for column in range(len(header))]))
    return rows


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return value
    if isinstance(value, dict) and "value" in value and value.keys() <= {"value", "unit", "units"}:
        number, unit = value["value"], value.get("unit") or value.get("units")
        # Four decimals, because "1.197 m" could be taken for 1197 m.
        return _printable(f"{number:{'.4f' * isinstance(number, float)}} {unit}") if number and unit else _cell(number)
    if isinstance(value, list):
        return ", ".join(text_of(_cell(element)) for element in value)
    return "" if value is None else _printable(str(value))


def _printable(text: str) -> str:
    """JSON can spell half a surrogate pair, which no output could hold."""
    return text if text.isascii() else text.encode(errors="replace").decode()
