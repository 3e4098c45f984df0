"""Someone else's solver: running it apart from the suite, and holding it to its word."""
