"""Foresight is only advice, and good advice would hide a faulty scan. So most seeds get none, or nonsense."""

from contextlib import contextmanager
from unittest.mock import patch

from workstation_agent.foresight import drafts


@contextmanager
def foresight(quality, random):
    """`quality` is "sound", "none" or "nonsense"."""
    if quality == "sound":
        yield
        return

    def some_lots(work, aim, low):
        return [lot for lot in work.lots if quality == "nonsense" and random.random() < 0.5]

    def any_drafts(work, rival):
        if quality == "nonsense":
            ids = sorted(work.line.coats)
            yield {name: {random.choice(ids): random.randint(1, 9) for _ in ids} for name in work.line.working}

    with patch.object(drafts, "crowded", some_lots), patch.object(drafts, "drafts", any_drafts):
        yield
