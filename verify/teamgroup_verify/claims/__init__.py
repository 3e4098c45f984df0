"""Claims, the evidence on one instance, and the verdicts that follow."""
