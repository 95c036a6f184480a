"""The pure core: from the line, an agent's memory and one input, to a write and some messages."""
