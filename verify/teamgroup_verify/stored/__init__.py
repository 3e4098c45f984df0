"""Reads the run folders of any release, without running anything again."""
