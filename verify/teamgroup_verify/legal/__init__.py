"""Runs that the paper allows, besides the one that our code makes."""
