"""What-if questions, answered with no servers: simulated shifts, sweeps and comparisons of shops."""
