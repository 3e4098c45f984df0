"""Users' text, made safe to show."""


def printable(text: str) -> str:
    """With control characters spelt out, so that it cannot drive a terminal or break a file."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
