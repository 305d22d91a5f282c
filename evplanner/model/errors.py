"""The errors that users see. Each message is complete and is shown without a traceback."""


class PlannerError(Exception):
    """Something that the user can understand and act on."""


class InputError(PlannerError):
    """A file, value or request that cannot be used."""


class BadValueError(InputError, ValueError):
    """A part of a trip was given a value that it cannot have."""


class NoPlanError(PlannerError):
    """The trip is well formed, but the car cannot make it."""
