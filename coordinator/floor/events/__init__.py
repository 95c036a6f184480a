"""The things that people report. Each is one record with one rule, and `catalogue` lists them."""
