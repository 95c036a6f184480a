"""Failures that a person can act on. The text of each names the cause."""

from collections.abc import Iterable


class PaintlineError(Exception):
    """Base of every error that Paintline raises on purpose."""

    exit_status = 1


class BadInput(PaintlineError):
    """A file, an option or a floor event was refused. Nothing was changed."""

    exit_status = 2


class NoLine(BadInput):
    """The blackboard holds no such line: it was never set up, or Redis was emptied."""


class UnreadableLine(BadInput):
    """The stored line is damaged, or of a format that this release does not know. It is left untouched."""


class Unreachable(PaintlineError):
    """A server did not answer, or refused to work."""


class TimedOut(PaintlineError):
    """The plan did not settle in time."""


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is not known, and suggest the nearest name that is."""
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in known}
    if nearest := get_close_matches(name.casefold(), by_folded, n=1):
        return f"unknown {what} {name!r}; did you mean {by_folded[nearest[0]]!r}?"
    if 0 < len(by_folded) <= 12:
        return f"unknown {what} {name!r}; choose from {', '.join(by_folded.values())}"
    return f"unknown {what} {name!r}"
