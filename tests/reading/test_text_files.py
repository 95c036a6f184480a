import io
import sys
from pathlib import Path

import pytest

from blackboard.errors import BadInput
from coordinator.reading.part_list import read_part_list
from tests.reading.helpers import SHOP, ids, read, refusal, sizes

PLAIN = "id,width,height\nTür,396,716\nB,296,140.5\n"
SIZES = [(396, 716), (296, 140.5)]


@pytest.mark.parametrize(
    "data",
    [
        *(
            PLAIN.encode(form)
            for form in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        ("\ufeff" + PLAIN).encode("utf-16-be"),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n", "\n,,\n")),
        *(PLAIN.replace(",", separator) for separator in (";", "\t", "|", " , ")),
        "sep=:\n" + PLAIN.replace(",", ":"),
        '"sep=;"\n' + PLAIN.replace(",", ";"),
        "[Order 88]; Rossi, kitchen\n\n" + PLAIN,
        "| id | width | height |\n|---|--:|:-:|\n| Tür | 396 | 716 |\n| B | 296 | 140.5 |",
        PLAIN.rstrip(),
        PLAIN + "\x1a",
        '"id", "width", "height"\n"Tür" ,"396","716"\n"B","296","140,5"',
    ],
)
def test_every_way_of_saving_gives_the_same_parts(data):
    assert read(data).parts == read(PLAIN).parts
    assert sizes(data) == SIZES


@pytest.mark.parametrize(
    ("header", "name", "page"),
    [
        ("Nazwa;Szerokość;Wysokość", "Drzwi łukowe", "cp1250"),
        ("Nazwa;Szerokość;Wysokość", "Półka wąska", "iso8859-2"),
        ("Name;Breite;Höhe", "Tür", "cp1252"),
        ("Name;Breite;Höhe", "Tür", "cp850"),
        ("Désignation;Largeur;Hauteur", "Façade", "mac-roman"),
    ],
)
def test_the_header_shows_the_code_page(header, name, page):
    found = read(f"{header}\n{name};396;716".encode(page))
    assert (found.parts[0].label, found.understood.encoding, found.warnings) == (name, page, [])


def test_a_guessed_code_page_is_reported_and_can_be_overridden():
    data = "id,width,height\nЩит,396,716".encode("cp1251")
    assert "--encoding" in read(data).warnings[0]
    assert ids(data, encoding="cp1251") == ["Щит"]
    assert "--encoding" in refusal(data.replace(b"id,", b"pin,"))


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (b"", {}, "holds no doors"),
        ("width,height\n", {}, "only a header"),
        ("Name,Size (W x H)\n", {}, "only a header"),
        (PLAIN.replace("B", "B\0"), {}, "line 3: there is a zero byte"),
        (b"%PDF-1.7", {}, "PDF"),
        ("<html><table>", {}, "HTML"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "not a text file"),
        (PLAIN, {"encoding": "klingon"}, "'klingon'"),
        (PLAIN, {"encoding": "hex"}, "'hex'"),
        (PLAIN.encode() + b"\xff,1,1", {}, "line 4: this is not utf-8"),
        ('width,height,name\n396,716,"Door\n296,140,Front\n', {}, "line 2: a quotation mark"),
        ('name,width,height\n",396,716\n",296,140\n', {}, "line 2: a quotation mark"),
        ("id,width,height,qty\nA,296,140,5,2\n", {}, "line 2: 5 cells where 4 are expected"),
    ],
)
def test_an_unreadable_file_is_refused_with_its_cause(data, options, cause):
    assert cause in refusal(data, **options)


def test_lines_are_counted_through_a_cell_of_several_lines():
    text = 'sep=,\nname,width,height\n"Door,\nleft",396,716\n\nFront,296,\n'
    assert refusal(text) == "list, line 6: the height is missing or 0"


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(PLAIN.encode("utf-16"))))
    assert [part.part_dim for part in read_part_list(Path("-"), SHOP).parts] == SIZES


def test_a_path_is_read_or_named_in_the_refusal(tmp_path):
    with pytest.raises(BadInput, match=r"doors\.csv: cannot be read"):
        read_part_list(tmp_path / "doors.csv", SHOP)
    (tmp_path / "doors.csv").write_bytes(PLAIN.encode())
    assert len(read_part_list(tmp_path / "doors.csv", SHOP).parts) == 2
