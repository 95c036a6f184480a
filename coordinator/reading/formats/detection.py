"""Tell the format from the bytes, since uploads and pipes have no extension and files often have a wrong one."""

import re

from blackboard.errors import BadInput
from coordinator.reading.decoding import decode
from coordinator.reading.formats.delimited import read_delimited
from coordinator.reading.options import ReadOptions
from coordinator.reading.remarks import Remarks
from coordinator.reading.table import HasHeader, Table

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# A title like "[Order 7]" is not JSON. JSON under a comment or a code fence is, and is refused as such.
_JSON = re.compile(r'\s*((//|#|```).*\n\s*){0,20}(\{\s*["}]|\[\s*[\[\]{])')
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table)", re.IGNORECASE)
_EXPORT = "export the part list as CSV or XLSX"


def is_workbook(data: bytes) -> bool:
    return data.startswith(_WORKBOOKS)


def read_table(data: bytes, options: ReadOptions, has_header: HasHeader, remarks: Remarks) -> Table:
    name = remarks.name
    if is_workbook(data):
        from coordinator.reading.formats.workbook import read_workbook

        return read_workbook(data, options.sheet, has_header, remarks)
    if data.startswith(b"%PDF"):
        raise BadInput(f"{name}: this is a PDF; {_EXPORT}")

    text, encoding, guessed = decode(data, name, options.encoding, f"name its encoding with --encoding, or {_EXPORT}")
    if guessed:
        remarks.caveat(f"not UTF-8, so read as {encoding}; if letters look wrong, give the code page with --encoding")
    if _MARKUP.match(text):
        raise BadInput(f"{name}: this is HTML or XML; {_EXPORT}")
    if _JSON.match(text):
        from coordinator.reading.formats.json_list import read_json

        table = read_json(text, name, options.sheet, has_header)
    else:
        table = read_delimited(text, name, has_header)
    if options.sheet and table.sheet is None:
        remarks.warn("--sheet has no effect, because this file has no sheets")
    table.encoding = encoding
    return table
