"""Run folders of any release, read back with nothing run."""
