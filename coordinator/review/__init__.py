"""Looking back on a day or a week, from what the journal says really happened."""
