import click
from click.testing import CliRunner

from coordinator.cli.reading_options import describe, reading_options
from coordinator.reading.options import ReadOptions
from tests.reading.helpers import read


def run(*words):
    received = []

    @click.command()
    @reading_options
    @click.option("--other", default="kept")
    def command(options, other):
        received.extend([options, other])

    return CliRunner().invoke(command, words), received


def test_no_flags_give_the_defaults():
    assert run()[1] == [ReadOptions(), "kept"]


def test_flags_become_one_keyword():
    flags = "--column width=B --column id= --unit IN --decimal comma --encoding cp1250 --sheet 2 --where a=b=c"
    assert run(*flags.split(), "--operation", "oil")[1][0] == ReadOptions(
        columns={"width": "B", "id": ""},
        unit="in",
        decimal="comma",
        encoding="cp1250",
        sheet="2",
        where=(("a", "b=c"),),
        operation="oil",
    )


def test_a_pair_needs_its_equals_sign():
    result, _ = run("--column", "width")
    assert result.exit_code == 2
    assert "write FIELD=COLUMN" in result.output


def test_the_description_says_how_the_file_was_read():
    text = "Order 4\nName;Länge (cm);Breite (cm);Anzahl;Kante\nTür;71,6;39,6;6;ABS\nGriff;;;6;"
    assert describe(read(text)).splitlines() == [
        "format        CSV, utf-8, semicolons",
        "header        line 2",
        "label         'Name' (column 1)",
        "width         'Breite (cm)' (column 3), in cm",
        "height        'Länge (cm)' (column 2), in cm",
        "quantity      'Anzahl' (column 4)",
        "order         '4', above the table",
        "ignored       Kante",
        "rows          1 read, 1 skipped, 0 left out by --where",
        "doors         6, of which 0 rush",
        *(f"  P1-{copy}  396 x 716 mm  Tür  4" for copy in range(1, 6)),
        "  and 1 more",
    ]
