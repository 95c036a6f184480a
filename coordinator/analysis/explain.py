"""Why things are as they are, read off a line without planning anything."""

from coordinator.analysis.limit_words import limit_text
from coordinator.analysis.part_words import explain_part

__all__ = ["explain_part", "limit_text"]
