"""The long jobs from start to end: plan the cases, run them, and write the reports."""
