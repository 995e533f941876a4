"""The error that every layer raises for a user's mistake."""


class BadInput(ValueError):
    """Input that cannot be used. The text names the place and the cause.

    It becomes exit status 2, an HTTP 4xx or a record on the rejects topic.
    """


class TooLarge(BadInput):
    """Input past a stated limit."""


class Failed(RuntimeError):
    """The input was good, but the work could not be done. It becomes exit status 1."""
