"""Our own JSON formats, and JSON that stands for a table."""
