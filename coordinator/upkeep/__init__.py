"""Looking after a deployed line: check it, save it, and bring it back."""
