"""A scanner types like a US keyboard. On a computer that is set to another layout, other signs arrive.

For the digit 2 it presses the second key of the top row, which a French computer reads as é and a Czech one as ě.
Each layout here lists what the keys of `_US` give, in the same order, and so can be read backwards.
"""

from collections.abc import Iterator

_US = "1234567890-_./abcdefghijklmnopqrstuvwxyz"
_LAYOUTS = {
    "French": "&é\"'(-è_çà)°:!qbcdefghijkl,noparstuvzxyw",
    "Belgian": "&é\"'(§è!çà)°:=qbcdefghijkl,noparstuvzxyw",
    "Czech": "+ěščřžýáíé=%.-abcdefghijklmnopqrstuvwxzy",
    "Czech QWERTY": "+ěščřžýáíé=%.-abcdefghijklmnopqrstuvwxyz",
    "Slovak": "+ľščťžýáíé=%.-abcdefghijklmnopqrstuvwxzy",
    "Lithuanian": "ąčęėįšųū90-_./abcdefghijklmnopqrstuvwxyz",
    "Lithuanian on Linux": "ąčęėįšųū„“-_./abcdefghijklmnopqrstuvwxyz",
    "German": "1234567890ß?.-abcdefghijklmnopqrstuvwxzy",
    "Italian and Spanish": "1234567890'?.-abcdefghijklmnopqrstuvwxyz",
    "Nordic": "1234567890+?.-abcdefghijklmnopqrstuvwxyz",
    "Turkish": "1234567890*?ç.abcdefghıjklmnopqrstuvwxyz",  # noqa: RUF001
    "Russian": "1234567890-_ю.фисвуапршолдьтщзйкыегмцчня",
    "Ukrainian": "1234567890-_ю.фисвуапршолдьтщзйкіегмцчня",
    "Greek": "1234567890-_./αβψδεφγηιξκλμνοπ;ρστθωςχυζ",
}
_KEYS = [dict(zip(signs, _US, strict=True)) for signs in _LAYOUTS.values()]


def as_scanned(text: str) -> Iterator[str]:
    """What a scanner may have read, in lower case, if `text` arrived through another layout."""
    if text.isascii() and text.isalnum():
        return  # as likely a slip of the hand, and "y1" must not find the door z1
    signs = [sign.lower() for sign in text]
    for keys in _KEYS:
        if all(sign in keys for sign in signs):
            yield "".join(keys[sign] for sign in signs)
