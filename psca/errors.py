"""The errors that callers are expected to catch."""


class InputError(ValueError):
    """A file or a value cannot be used. The message names the place and the cause."""


class PlanError(RuntimeError):
    """A method's answer failed verification, so it must not be shown as a plan."""


class Cancelled(Exception):
    """The caller cancelled the work before it had a result."""
