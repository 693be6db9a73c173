"""The errors that the package raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, a project or an option is wrong. The message names the place and the cause."""


class Infeasible(Exception):
    """No schedule exists. The message says why, in a planner's words."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of the message of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def require_whole(value: object, what: str, minimum: int | None = 0) -> None:
    if isinstance(value, bool) or not isinstance(value, int):
        raise InputError(f"{what} must be a whole number, not {value!r}")
    if minimum is not None and value < minimum:
        limit = "must not be negative" if minimum == 0 else f"must be at least {minimum}"
        raise InputError(f"{what} {limit}, but is {value}")


def require_amount(value: object, what: str) -> None:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value < float("inf"):
        raise InputError(f"{what} must be a number, zero or more, not {value!r}")
