"""Paintline's public Python surface is these four names. Everything else in its packages may change."""

from blackboard.errors import BadInput, PaintlineError
from coordinator.api import plan
from coordinator.plans.plan import Plan

__all__ = ["BadInput", "PaintlineError", "Plan", "plan"]
