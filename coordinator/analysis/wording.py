"""Long lists of names, and copies of a tool, within a sentence."""

from collections.abc import Sequence

from coordinator.analysis.reasons import listed


def some_of(names: Sequence[str], shown: int = 8) -> str:
    """Never ends in "and 1 more", which is no shorter than the name."""
    if len(names) <= shown + 1:
        return listed(names)
    return listed([*names[:shown], f"{len(names) - shown:,} more"])


def copies_text(copies: int) -> str:
    return f"{copies:,} {'copy' if copies == 1 else 'copies'}"
