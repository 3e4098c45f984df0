"""Our own JSON formats for instances and solutions, and other JSON that is read as a table."""
