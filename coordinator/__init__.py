"""Paintline's public Python surface is these four names. Everything else in its packages may change."""

from importlib import import_module
from typing import TYPE_CHECKING

from blackboard.errors import BadInput, PaintlineError

if TYPE_CHECKING:
    from coordinator.api import plan
    from coordinator.plans.plan import Plan

__all__ = ["BadInput", "PaintlineError", "Plan", "plan"]
_HOMES = {"plan": "coordinator.api", "Plan": "coordinator.plans.plan"}


def __getattr__(name: str) -> object:
    """Imported on first use, so that a command loads only what it needs."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
