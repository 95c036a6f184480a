"""What is known about a line: its records, its rules, and the one atomic way to change it. Internal."""
