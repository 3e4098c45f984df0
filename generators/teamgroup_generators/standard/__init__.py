"""The standard sets of ``teamgroup bench``. A released recipe never changes: add a new one."""
