"""The errors that the package raises on purpose."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """A file, a project or an option is wrong. The message names the place and the cause."""


class Infeasible(Exception):
    """No schedule exists. The message says why, in a planner's words."""


class located:
    """Put `place` in front of the message of any `InputError` raised inside. A class, as generators are slow here."""

    def __init__(self, place: object) -> None:
        self._place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, InputError):
            raise InputError(f"{self._place}: {error}") from None


def require_whole(value: object, what: str, minimum: int | None = 0) -> None:
    if isinstance(value, bool) or not isinstance(value, int):
        raise InputError(f"{what} must be a whole number, not {value!r}")
    if minimum is not None and value < minimum:
        limit = "must not be negative" if minimum == 0 else f"must be at least {minimum}"
        raise InputError(f"{what} {limit}, but is {value}")


def require_amount(value: object, what: str) -> None:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value < float("inf"):
        raise InputError(f"{what} must be a number, zero or more, not {value!r}")


def first_few(items: Sequence[T], most: int, spell: Callable[[T], str] = str) -> list[str]:
    """For a message: so many of them spelt out, and then `and 3 more`."""
    return [*map(spell, items[:most]), *[f"and {len(items) - most} more"] * (len(items) > most)]
