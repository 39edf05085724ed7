"""Users' text, made safe to show in a terminal or a picture."""


def printable(text: str) -> str:
    """With control codes, and bytes that are not text, written as escapes."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
