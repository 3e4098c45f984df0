"""Compiling the kernels, and keeping them on disk."""
