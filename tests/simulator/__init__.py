"""The production agents and desk under seeded faults. See docs/simulator.md."""
