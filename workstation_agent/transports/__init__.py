"""Ways for messages to travel. They may lose, repeat and reorder them."""
