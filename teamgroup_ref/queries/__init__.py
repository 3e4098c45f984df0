"""What users ask besides a grouping: one cheapest team, who does what, and why not more."""
