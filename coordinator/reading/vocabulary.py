"""Look words up in the known languages. To teach the reader another, add a table to `languages` and list it here."""

from functools import cache
from typing import NamedTuple

from coordinator.reading.languages import germanic, others, romance, slavic
from coordinator.reading.options import Unit
from coordinator.reading.spelling import squash


class Language(NamedTuple):
    words: dict[str, str]
    code_pages: tuple[str, ...]  # the likeliest first


_WESTERN = ("cp1252", "mac-roman", "cp850")
_CENTRAL = ("cp1250", "iso8859-2", "cp852")
_CYRILLIC = ("cp1251", "koi8-u", "cp866", "iso8859-5", "mac-cyrillic")

LANGUAGES = {
    "English": Language(germanic.ENGLISH, _WESTERN),
    "Italian": Language(romance.ITALIAN, _WESTERN),
    "German": Language(germanic.GERMAN, _WESTERN),
    "French": Language(romance.FRENCH, _WESTERN),
    "Spanish": Language(romance.SPANISH, _WESTERN),
    "Portuguese": Language(romance.PORTUGUESE, _WESTERN),
    "Dutch": Language(germanic.DUTCH, _WESTERN),
    "Swedish": Language(germanic.SWEDISH, _WESTERN),
    "Polish": Language(slavic.POLISH, _CENTRAL),
    "Czech": Language(slavic.CZECH, _CENTRAL),
    "Hungarian": Language(others.HUNGARIAN, _CENTRAL),
    "Turkish": Language(others.TURKISH, ("cp1254", "cp857")),
    "Russian": Language(slavic.RUSSIAN, _CYRILLIC),
    "Ukrainian": Language(slavic.UKRAINIAN, _CYRILLIC),
    "Chinese": Language(others.CHINESE, ("gb18030", "cp950")),
}

_UNIT_WORDS: dict[Unit, str] = {
    "mm": "mm millimetre millimetres millimeter millimeters millimetri milimetros milimetry мм 毫米",
    "cm": "cm centimetre centimetres centimeter centimeters centimetri zentimeter centimetros centymetry см 厘米 公分",
    "m": "m metre metres meter meters metri metros metry м 米",
    "in": "in inch inches zoll pollici pouces pulgadas polegadas cale 英寸",
    "ft": "ft foot feet",
}
UNITS = {word: unit for unit, spellings in _UNIT_WORDS.items() for word in spellings.split()}
MILLIMETRES: dict[Unit, float] = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}


@cache
def known(*kinds: str) -> frozenset[str]:
    """The squashed words of these kinds, in every language."""
    spellings = (language.words.get(kind, "") for language in LANGUAGES.values() for kind in kinds)
    return frozenset(map(squash, " ".join(spellings).split()))


@cache
def spoken(language: str) -> frozenset[str]:
    """Every squashed word of one language."""
    return frozenset(map(squash, " ".join(LANGUAGES[language].words.values()).split()))
