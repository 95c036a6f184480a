"""Names and numbers within a sentence."""

from collections.abc import Iterable, Sequence


def listed(names: Iterable[str], joint: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {joint} {last}" if others else last


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some_of(names: Sequence[str], shown: int = 8) -> str:
    """Never ends in "and 1 more", which is no shorter than the name."""
    if len(names) <= shown + 1:
        return listed(names)
    return listed([*names[:shown], f"{len(names) - shown:,} more"])


def copies_text(copies: int) -> str:
    return f"{copies:,} {'copy' if copies == 1 else 'copies'}"
