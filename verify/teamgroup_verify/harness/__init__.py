"""One way to start, call, time and stop someone's solver or oracle."""
