"""One module per file format. Each gives a `Table` and knows nothing of parts."""
