"""The records of a line, and the change that writes them. All of them are stored formats."""
