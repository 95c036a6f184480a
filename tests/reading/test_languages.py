# ruff: noqa: RUF001
from datetime import datetime

import pytest

from coordinator.reading.vocabulary import LANGUAGES, known
from tests.reading.helpers import read, sizes
from tests.reading.test_clock import shop

# A label, the quantity, width, height, urgency, order, due date and barcode; then a label, yes, a date and a total.
LISTS = {
    "English": ("Name;Qty;Width;Height;Rush;Order no.;Delivery date;Bar code", "Façade;yes;1 March 2027;Total"),
    "Italian": (
        "Nome;Quantità;Larghezza;Altezza;Urgente;N. ordine;Consegna;Codice a barre",
        "Anta;sì;1 marzo 2027;Totale",
    ),
    "German": ("Name;Anzahl;Breite;Höhe;Eilig;Auftrags-Nr.;Liefertermin;Strichcode", "Tür;ja;1. März 2027;Summe"),
    "French": ("Nom;Qté;Largeur;Hauteur;Urgent;N° de commande;Échéance;Code-barres", "Façade;oui;1er mars 2027;Total"),
    "Spanish": (
        "Descripción;Cantidad;Ancho;Alto;Urgente;Nº pedido;Fecha de entrega;Código de barras",
        "Cajón;sí;1 de marzo de 2027;Total",
    ),
    "Portuguese": (
        "Descrição;Qtde;Largura;Comprimento;Urgente;Encomenda;Prazo de entrega;Código de barras",
        "Armário;sim;1º de março de 2027;Soma",
    ),
    "Dutch": ("Naam;Aantal;Breedte;Hoogte;Spoed;Ordernummer;Leverdatum;Streepjescode", "Eén deur;ja;1 mrt 2027;Totaal"),
    "Swedish": ("Benämning;Antal;Bredd;Höjd;Akut;Ordernr;Leveransdatum;Streckkod", "Låda;ja;1 mars 2027;Summa"),
    "Polish": (
        "Nazwa;Ilość;Szerokość;Wysokość;Pilne;Nr zamówienia;Termin;Kod kreskowy",
        "Półka;tak;1 marca 2027 r.;Razem",
    ),
    "Czech": ("Název;Počet;Šířka;Výška;Spěchá;Zakázka;Termín dodání;Čárový kód", "Dvířka;ano;1. března 2027;Celkem"),
    "Hungarian": (
        "Megnevezés;Darab;Szélesség;Magasság;Sürgős;Rendelésszám;Határidő;Vonalkód",
        "Első ajtó;igen;2027. március 1.;Összesen",
    ),
    "Turkish": (
        "Parça Adı;Adet;Genişlik;Yükseklik;Acil;Sipariş No;Teslim Tarihi;Barkod",
        "Işıklı kapı;evet;1 Mart 2027;Toplam",
    ),
    "Russian": (
        "Наименование;Кол-во;Ширина, мм;Длина, мм;Срочно;№ заказа;Дата отгрузки;Штрих-код",
        "Дверь;да;1 марта 2027 г.;Итого",
    ),
    "Ukrainian": (
        "Назва;Кількість;Ширина;Висота;Терміново;Номер замовлення;Термін;Штрихкод",
        "Дверцята її;так;1 березня 2027 р.;Разом",
    ),
    "Chinese": ("名稱;數量;成品寬;成品高度(mm);加急;訂單號;交期;條碼", "門板;是;2027年3月1日;合計"),
}
SAVED = [
    (name, page)
    for name, language in LANGUAGES.items()
    for page in ("utf-8", "utf-16", *language.code_pages)
    if (name, page) not in {("Ukrainian", "cp866"), ("Russian", "koi8-u")}  # these lack a letter or a sign
    and (name not in ("English", "Dutch") or page in ("utf-8", "cp1252"))  # no accent shows their code page
]


@pytest.mark.parametrize(("language", "page"), SAVED)
def test_a_list_in_each_language_and_code_page(language, page):
    header, cells = LISTS[language]
    label, yes, day, total = cells.split(";")
    found = read(f"{header}\n{label};2;396;716;{yes};K7;{day};0042\n{total};2;792;1432".encode(page), shop())
    due = datetime.fromisoformat("2027-03-02T00:00+01:00").timestamp()
    assert [(it.label, it.part_dim, it.urgent, it.order, it.due_at, it.barcode) for it in found.parts] == [
        (label, (396, 716), True, "K7", due, "0042")
    ] * 2


@pytest.mark.parametrize(
    ("header", "label", "page"),
    [
        ("名称,宽,高", "门板", "gbk"),
        ("名称,开料宽度,开料长度", "抽屉面板", "gb2312"),
        ("Деталь,Ширина,Высота", "Ящик", "koi8-r"),
        ("Adet,En,Boy,Kod", "Işık", "cp1254"),
        ("NÁZEV,ŠÍŘKA,DÉLKA", "Čelo", "cp1250"),
    ],
)
def test_short_headers_show_their_code_page_too(header, label, page):
    row = f"1,396,716,{label}" if header.startswith("Adet") else f"{label},396,716"
    (part,) = read(f"{header}\n{row}".encode(page)).parts
    assert (part.label, part.part_dim) == (label, (396, 716))


def test_units_in_other_scripts():
    assert sizes("Ширина;Высота (см)\n396 мм;71,6") == sizes("宽(厘米),高\n39.6,716毫米") == [(396, 716)]


def test_a_word_of_another_language_is_no_rival():
    assert sizes("Part,EN,Breite,Länge,Qty\nTür,Door,396,716,1") == [(396, 716)]


def test_no_word_is_both_yes_and_no():
    assert not known("yes") & known("no")
