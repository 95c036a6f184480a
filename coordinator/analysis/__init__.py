"""Questions about a plan: how good it can be, what limits it, and whether it is valid."""
