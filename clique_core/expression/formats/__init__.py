"""One reader per format. Each takes a `Table` and the `ReadOptions`, and gives a `Draft`."""
