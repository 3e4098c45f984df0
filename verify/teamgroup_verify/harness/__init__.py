"""Starts, calls, times and stops a user's code, in a process of its own."""
