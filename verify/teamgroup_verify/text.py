"""Users' text, made safe to show."""

import re


def printable(text: str) -> str:
    """With control characters spelt out, so that it cannot drive a terminal or break a file."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def slug(text: str, longest: int) -> str:
    """For a file's name."""
    return re.sub("[^A-Za-z0-9]+", "-", text)[:longest].strip("-")
