"""Foresight's planner for simple doors: one coat of one cycle each. It starts in stages.py; see docs/planner.md."""

from workstation_agent.foresight.flow.stages import drafts

__all__ = ["drafts"]
