"""What an agent works out in private to rank its wishes. No plan depends on it for being valid."""
