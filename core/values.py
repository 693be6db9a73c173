"""From what a program passes to the plain values that the model stores, or to a message that says what to pass.

Large projects come through here item by item, so a value that is plain already takes the first way out.
"""

import numbers
import reprlib
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import Any, TypeVar

from rcpsp.core.errors import InputError, require_amount, require_whole

T = TypeVar("T")

store = object.__setattr__  # into a frozen dataclass that is being built

INTERNAL = "\0"  # begins the ids of what solvers add to a project, and no file can hold it


def plain(value: Any) -> Any:
    """NumPy's scalars and other kinds of number as Python's own. Anything else comes back as it is."""
    if type(value) in (int, float, str, bool):
        return value
    if hasattr(value, "dtype") and getattr(value, "shape", None) == ():
        if value.dtype.kind in "mM":  # in nanoseconds, a date or a length of time would come out as a bare number
            return value.astype(f"{value.dtype.kind}8[us]").item() or value
        return float(str(value)) if value.dtype.kind == "f" else value.item()  # a float32's 0.1 stays 0.1
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Number) and not isinstance(value, complex):
        return float(value)  # type: ignore[arg-type]
    return value


def whole(value: Any, what: str, minimum: int | None = 0) -> int:
    """3.0 passes for 3, as a column of a table turns into floats once it has a gap."""
    if type(value) is int and (minimum is None or value >= minimum):
        return value
    value = plain(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    require_whole(value, what, minimum)
    return value


def periods(value: Any, what: str, minimum: int | None = 0) -> int:
    """A time in the model, which knows neither dates nor units."""
    if type(value) is not int and isinstance(plain(value), str | date | timedelta):
        raise InputError(f"{what} must be a whole number of periods, not {value!r}")
    return whole(value, what, minimum)


def amount(value: Any, what: str) -> float:
    value = plain(value)
    require_amount(value, what)
    return value


def truth(value: Any, what: str) -> bool:
    value = plain(value)
    if not isinstance(value, int | float) or value not in (0, 1):
        raise InputError(f"{what} must be True or False, not {shown(value)}")
    return bool(value)


def identifier(value: Any, what: str) -> str:
    if type(value) is str and value:
        return value
    value = plain(value)
    if isinstance(value, str) and value:
        return value
    meant = value if type(value) is int else getattr(value, "id", None)
    advice = "" if meant is None else f"; pass {str(meant)!r}"
    raise InputError(f"{what} must be text that is not empty, not {shown(value)}{advice}")


def caption(value: Any, what: str) -> str:
    """A name that is only for people to read."""
    value = plain(value)
    if value is not None and not isinstance(value, str | int):
        raise InputError(f"{what} must be text, not {shown(value)}")
    return "" if value is None else str(value)


def several(value: Any) -> tuple[Any, ...]:
    """The items of a collection, and none for None. Anything else, text included, is a single item."""
    if (value := plain(value)) is None:
        return ()
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes) else (value,)


def listed(value: Any, kind: type[T], what: str, example: str) -> tuple[T, ...]:
    """Any collection of `kind`, or a single one."""
    if type(value) in (list, tuple):
        items = tuple(value)
    else:
        items = (value,) if value is None or _is_table(value) else several(value)
    for item in items:
        if not isinstance(item, kind):
            found = shown(item) if item is value else f"one that holds {shown(item)}"
            raise InputError(f"{what} must be a list such as [{example}], not {found}")
    return items


def pairs(value: Any, what: str, example: str) -> tuple[tuple[Any, Any], ...]:
    """From a collection of pairs, or from a mapping."""
    found = tuple(map(several, value.items() if hasattr(value, "items") else several(value)))
    if any(len(pair) != 2 for pair in found):
        raise InputError(f"{what} must be a list of pairs such as {example}, not {shown(value)}")
    return found


def shown(value: object) -> str:
    """A wrong value in a message: itself where that is short, and else its type."""
    text = reprlib.repr(value) if isinstance(value, list | tuple | dict) else repr(value)
    return text if len(text) <= 60 and "\n" not in text else f"this {type(value).__name__}"


def _is_table(value: Any) -> bool:
    """Iterating over one would give its keys."""
    return isinstance(value, Mapping) or hasattr(value, "columns")
