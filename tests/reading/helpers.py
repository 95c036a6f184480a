"""Short ways to read a part list that a test writes."""

import io
import zipfile
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from blackboard.errors import BadInput
from blackboard.stored.shop import Shop, Workstation
from coordinator.reading.options import ReadOptions
from coordinator.reading.part_list import parse_part_list

SHOP = Shop(
    workstations={"W1": Workstation(), "W2": Workstation(), "Big Booth": Workstation()},
    operations={"matt-white": (), "Gloss Red": ()},
)


def read(content, shop=SHOP, **options):
    data = content.encode() if isinstance(content, str) else content
    return parse_part_list(data, "list", shop, ReadOptions(**options))


def sizes(content, **options):
    return [part.part_dim for part in read(content, **options).parts]


def ids(content, **options):
    return [part.part_id for part in read(content, **options).parts]


def warnings(content, **options):
    return "\n".join(read(content, **options).warnings)


def unread(columns):
    return f"list: columns that were not read: {columns}; --column FIELD=COLUMN reads one"


def refusal(content, **options):
    with pytest.raises(BadInput) as caught:
        read(content, **options)
    return str(caught.value)


def xlsx(sheets, finish=lambda workbook: None):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        finish(workbook)
    return output.getvalue()


def ods(rows, more_xml=""):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Fronts">{body}{more_xml}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def zipped(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()
