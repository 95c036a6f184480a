"""The words that part lists use, by language. To teach the reader a language, add its table here.

Case, accents, spaces and punctuation never matter, so `part_id` also stands for "Part ID" and "PartId".
"""

from functools import cache

from coordinator.reading.options import Unit
from coordinator.reading.spelling import squash

# A kind that ends in "?" holds second choices, used only where the file has no first choice.
# "finished", "raw" and "filler" may stand beside a size word, and "count" beside a quantity word.
LANGUAGES = {
    "English": {
        "id": "id part_id piece_id panel_id unique_id identifier uid uuid",
        "label": "label name part_name panel_name designation",
        "label?": "part description part_description item panel piece component reference ref code part_number part_no",
        "width": "width wide wid w",
        "height": "height high hgt ht h",
        "length": "length long len l",
        "unit": "unit units uom",
        "quantity": "quantity qty quant qnty",
        "quantity?": "count pieces pcs copies q no_off number_off number_of_parts number_of_pieces",
        "enabled": "enabled",
        "operation": "operation opn_type operation_type",
        "operation?": "finish op",
        "urgent": "urgent is_urgent rush",
        "workstations": "workstations allowed_workstations",
        "workstations?": "workstation stations",
        "start": "start",
        "pin": "pin pinned",
        "order": "order",
        "due": "due",
        "due_cycle": "due_cycle",
        "barcode": "barcode",
        "finished": "finished finish final net",
        "raw": "raw rough cut cutting gross blank",
        "filler": "part panel door size of",
        "count": "total required needed ordered order part",
        "yes": "yes y true t on x urgent rush",
        "no": "no n false f off none normal not_urgent",
        "total": "total totals subtotal grand_total sum total_parts total_pieces total_quantity total_qty",
    },
    "Italian": {
        "id": "identificativo id_pezzo",
        "label": "nome etichetta denominazione designazione",
        "label?": "descrizione pezzo articolo codice riferimento",
        "width": "larghezza largh larg base",
        "height": "altezza alt",
        "length": "lunghezza lungh lung",
        "unit": "unità unità_di_misura um",
        "quantity": "quantità qtà",
        "quantity?": "pezzi pz n_pezzi nr_pezzi numero_pezzi",
        "operation": "operazione",
        "operation?": "finitura",
        "urgent": "urgente urgenza",
        "workstations": "postazioni stazioni",
        "start": "postazione_iniziale",
        "pin": "postazione_fissa",
        "finished": "finita finito finale netta",
        "raw": "grezza grezzo taglio lorda",
        "filler": "di pezzo",
        "count": "totale",
        "yes": "sì s vero urgente",
        "no": "no falso normale",
        "total": "totale totali subtotale somma totale_pezzi totale_generale",
    },
    "German": {
        "id": "kennung teile_id teil_id",
        "label": "bezeichnung name benennung teilename",
        "label?": "beschreibung teil bauteil artikel",
        "width": "breite b",
        "height": "höhe hoehe",
        "length": "länge laenge",
        "unit": "einheit maßeinheit",
        "quantity": "anzahl menge stückzahl stueckzahl anz",
        "quantity?": "stück stueck stk stck",
        "operation": "arbeitsgang vorgang",
        "operation?": "lackierung oberfläche",
        "urgent": "dringend eilig eilt",
        "workstations": "arbeitsplätze arbeitsstationen stationen",
        "start": "startstation",
        "pin": "feste_station",
        "finished": "fertig fertigmaß end netto",
        "raw": "roh rohmaß zuschnitt zuschnitts brutto",
        "filler": "teil",
        "count": "gesamt",
        "yes": "ja j wahr dringend eilig",
        "no": "nein falsch",
        "total": "summe gesamt gesamtsumme zwischensumme insgesamt",
    },
    "French": {
        "id": "identifiant id_pièce",
        "label": "désignation nom libellé",
        "label?": "description pièce référence repère",
        "width": "largeur larg",
        "height": "hauteur haut",
        "length": "longueur long",
        "unit": "unité",
        "quantity": "quantité qté",
        "quantity?": "nombre nb nbre pièces nombre_de_pièces",
        "operation": "opération",
        "operation?": "finition",
        "urgent": "urgent urgence",
        "workstations": "postes postes_de_travail",
        "start": "poste_initial",
        "pin": "poste_imposé",
        "finished": "finie fini finale nette",
        "raw": "brute brut débit coupe",
        "filler": "de en",
        "count": "totale",
        "yes": "oui o vrai",
        "no": "non faux",
        "total": "total totaux sous_total somme total_général",
    },
    "Spanish": {
        "id": "identificador id_pieza",
        "label": "nombre etiqueta denominación designación",
        "label?": "descripción pieza referencia código",
        "width": "ancho anchura",
        "height": "alto altura",
        "length": "largo longitud",
        "unit": "unidad",
        "quantity": "cantidad cant ctd",
        "quantity?": "piezas unidades uds",
        "operation": "operación",
        "operation?": "acabado",
        "urgent": "urgente urgencia",
        "workstations": "puestos estaciones",
        "start": "puesto_inicial",
        "pin": "puesto_fijo",
        "finished": "acabado acabada terminado final neto neta",
        "raw": "bruto bruta corte",
        "filler": "de en",
        "count": "total",
        "yes": "sí s verdadero",
        "no": "no falso",
        "total": "total totales suma",
    },
    "Polish": {
        "id": "identyfikator id_elementu",
        "label": "nazwa oznaczenie etykieta nazwa_elementu",
        "label?": "opis element formatka kod",
        "width": "szerokość szer",
        "height": "wysokość wys",
        "length": "długość dług dł",
        "unit": "jednostka jm",
        "quantity": "ilość liczba",
        "quantity?": "sztuk sztuki szt",
        "operation": "operacja",
        "operation?": "wykończenie",
        "urgent": "pilne pilny pilna",
        "workstations": "stanowiska",
        "start": "stanowisko_początkowe",
        "pin": "stanowisko_stałe",
        "finished": "gotowa końcowa netto",
        "raw": "surowa cięcia brutto",
        "filler": "w elementu",
        "count": "razem",
        "yes": "tak prawda pilne",
        "no": "nie fałsz",
        "total": "razem suma łącznie ogółem",
    },
}

_UNIT_WORDS: dict[Unit, str] = {
    "mm": "mm millimetre millimetres millimeter millimeters millimetri milimetros milimetry",
    "cm": "cm centimetre centimetres centimeter centimeters centimetri zentimeter centimetros centymetry",
    "m": "m metre metres meter meters metri metros metry",
    "in": "in inch inches zoll pollici pouces pulgadas cale",
    "ft": "ft foot feet",
}
UNITS = {word: unit for unit, spellings in _UNIT_WORDS.items() for word in spellings.split()}
MILLIMETRES: dict[Unit, float] = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}


@cache
def known(kind: str) -> frozenset[str]:
    """The squashed words of one kind, in every language."""
    return frozenset(squash(word) for table in LANGUAGES.values() for word in table.get(kind, "").split())


@cache
def spoken(language: str) -> frozenset[str]:
    """Every squashed word of one language."""
    return frozenset(squash(word) for spellings in LANGUAGES[language].values() for word in spellings.split())
