"""Answers to other questions: the cheapest team, who does what, and why a task is left undone."""
