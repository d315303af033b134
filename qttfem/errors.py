"""The error that the package raises for bad input."""


class InputError(ValueError):
    """A domain, file or option that cannot be used. The message names the place, the cause and the remedy."""
