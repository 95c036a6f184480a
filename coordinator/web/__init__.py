"""The web page and the HTTP API. They only observe and report, so stopping them never affects planning."""
