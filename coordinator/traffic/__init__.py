"""The trace as people follow it, in the terminal and on the page alike."""
