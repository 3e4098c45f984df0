"""Benchmarks on generated instances. Lower is better throughout."""
