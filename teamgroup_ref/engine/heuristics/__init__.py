"""Searches for better groupings, which prove nothing."""
