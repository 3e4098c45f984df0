"""Edges, and pairs that are kept apart, from a source in any format."""
