"""Foresight's search for doors with several coats, drying, unequal lengths or a rack. See docs/planner.md."""

from workstation_agent.foresight.search.translation import draft

__all__ = ["draft"]
