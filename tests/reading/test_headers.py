import pytest
from msgspec.structs import replace

from coordinator.reading.headers import meanings
from coordinator.reading.options import FIELDS
from coordinator.reading.vocabulary import LANGUAGES
from tests.reading.helpers import SHOP, ids, read, refusal, sizes

BY_POSITION = {"height": "2", "width": "3"}


@pytest.mark.parametrize(
    ("header", "yes"),
    [
        (" NAME ;Q.ty;Part  Width;length;Rush", "Yes"),
        ("partName;Qty (pcs);widthMm;height_mm;is_urgent", "TRUE"),
        ("Descrizione;Q.tà;Larghezza;Altezza;Urgente", "Sì"),
        ("Bezeichnung;Stück;Fertigbreite;Länge in mm;Eilig", "ja"),
        ("Nom;Nombre;Largeur finie;Hauteur;Urgent", "oui"),
        ("Nombre;Cantidad;Ancho;Largo;Urgente", "sí"),
        ("Nazwa;ILOŚĆ;Szerokość [mm];DŁUGOŚĆ;Pilne", "tak"),
        ("Nazwa;Szt.;Szerokosc;Wysokosc;Pilne", "x"),
    ],
)
def test_languages_and_spellings(header, yes):
    found = read(f"{header}\nDoor;2;396;716;{yes}")
    assert [(part.label, part.part_dim, part.urgent) for part in found.parts] == [("Door", (396, 716), True)] * 2
    assert found.warnings == []


def test_no_word_of_the_vocabulary_is_shadowed_by_another():
    for language in LANGUAGES.values():
        for kind, spellings in language.words.items():
            field = kind.rstrip("?").replace("length", "height")
            for word in spellings.split() if field in FIELDS else ():
                assert field in [meaning.field for meaning in meanings(word)], word
                assert len(meanings(word)) == 1 or word == "nombre"


@pytest.mark.parametrize(
    "header",
    [
        "Cutting length;Cutting width;Length;Width",
        "Length;Width;Finished length;Finished width",
        "Rohlänge;Rohbreite;Fertiglänge;Fertigbreite",
        "Raw height;Raw width;Length - finished;Width - finished",
        "Edge Length 1;Edge Width 1;Length;Width",
        "Hinge height;Bin;H;W",
        "Dim H;Dim B;H (mm);W (mm)",
    ],
)
def test_finished_sizes_win_and_other_sizes_are_ignored(header):
    assert sizes(f"{header}\n720;400;716;396") == [(396, 716)]


def test_running_numbers_and_names_are_not_ids():
    assert ids("No.,Name,Width,Height\n1,Door,396,716\n1,Door,396,716") == ["P1", "P2"]


def test_two_equal_candidates_need_a_choice():
    text = "width,height,Width\n396,716,400"
    assert "--column width=POSITION" in refusal(text)
    assert sizes(text, columns={"width": "3"}) == [(400, 716)]


@pytest.mark.parametrize("title", ["Quantitty", "Qty per unit", "Priority"])
def test_a_column_that_may_matter_is_not_ignored_silently(title):
    assert f"column {title!r} is ignored" in read(f"width,height,{title}\n396,716,2").warnings[0]


def test_columns_are_mapped_by_name_or_position_and_keep_their_unit():
    text = "Job 5\nCode,Dim A (cm),Dim B\nX,39.6,716"
    assert sizes(text, columns={"Width": "dim a (CM)", "height": "3"}) == [(396, 716)]
    assert sizes(text, columns={"width": "2", "height": "3"}) == [(396, 716)]
    assert ids(text, columns={"width": "2", "height": "3", "id": "code"}) == ["X"]


def test_a_mapping_can_swap_sizes_or_switch_a_column_off():
    text = "id,width,height\nA,716,396\nA,716,396"
    found = read(text, columns={"width": "height", "height": "width", "id": ""})
    assert [(part.part_id, part.part_dim) for part in found.parts] == [("P1", (396, 716)), ("P2", (396, 716))]


def test_a_file_with_no_header_needs_positions():
    text = "Tall unit\nDoor;716,5;396,5\nFront;140,5;296,5"
    assert "--column width=COLUMN --column height=COLUMN" in refusal(text)
    assert sizes(text, columns=BY_POSITION) == [(396.5, 716.5), (296.5, 140.5)]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"widht": "1"}, "did you mean 'width'"),
        ({"width": "Acros"}, "did you mean 'Across'"),
        ({"quantity": "Many"}, "unknown column 'Many'"),
        ({"quantity": "9"}, "from 1 to 3"),
        ({"width": "0"}, "from 1 to 3"),
        ({"width": "1", "height": "1"}, "same column"),
    ],
)
def test_a_wrong_mapping_is_refused(columns, cause):
    assert cause in refusal("width,height,Across\n396,716,5", columns=columns)


@pytest.mark.parametrize(
    ("kept", "text"),
    [
        ({"width": "X", "height": "Y"}, "Y,X\n716,396"),
        (BY_POSITION | {"quantity": "1"}, "1,716,396"),
    ],
)
def test_the_shops_mapping_serves_its_own_files_and_leaves_ordinary_ones_alone(kept, text):
    shop = replace(SHOP, columns=kept)
    assert sizes(text, shop=shop) == sizes("id,width,height\n5,396,716", shop=shop) == [(396, 716)]


def test_a_flag_wins_over_the_shops_mapping():
    shop = replace(SHOP, columns={"width": "X", "height": "Y"})
    assert sizes("X,Y,Z\n396,716,500", shop=shop, columns={"width": "Z"}) == [(500, 716)]
