"""From clock times to cycles and back."""
