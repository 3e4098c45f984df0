"""Make a user's text safe to print, or to use in the name of a file."""

import re


def printable(text: str) -> str:
    """Escape control characters, so that the text cannot control a terminal or corrupt a file."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def slug(text: str, longest: int) -> str:
    """Reduce a text to at most ``longest`` letters, digits and hyphens, for the name of a file."""
    return re.sub("[^A-Za-z0-9]+", "-", text)[:longest].strip("-")
