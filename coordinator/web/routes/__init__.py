"""The HTTP API. Names travel in queries and bodies, never in paths, because an id may be `..` or hold a slash."""
