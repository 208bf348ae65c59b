"""The exceptions that callers are meant to catch."""


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""


class NoTourError(InputError):
    """The graph has no postman tour."""


class TooLargeError(InputError):
    """The input, or what would be built from it, is past a stated limit."""


def brief(value: object, width: int = 60) -> str:
    """A value as it appears in a message: quoted, escaped and cut short."""
    text = repr(value)
    return text if len(text) <= width else text[: width - 3] + "..."


def listing(items: list[str], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
