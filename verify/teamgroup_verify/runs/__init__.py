"""Long runs: cases spread over processes or a cluster, each result recorded as it arrives."""
