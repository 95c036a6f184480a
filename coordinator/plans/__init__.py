"""What can be read off a line: the plan, its bounds, and the words for them."""
