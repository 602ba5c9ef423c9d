"""The package's error and warning."""


class LifetestError(ValueError):
    """The input is invalid, or admits no answer. The message names the cause."""


class LifetestWarning(UserWarning):
    """A result was computed, but is less trustworthy than usual. The message says why."""
