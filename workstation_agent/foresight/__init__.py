"""What an agent works out ahead of the negotiation. It is advice: no plan depends on it for being valid."""
