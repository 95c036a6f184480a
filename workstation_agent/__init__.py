"""Who decides: the protocol core, its transports, and the loops that drive it. Internal."""
