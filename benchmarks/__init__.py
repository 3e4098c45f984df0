"""The asv suite, and the scripts that compare commits, peers and sizes."""
