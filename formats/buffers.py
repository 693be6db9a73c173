"""Projects that are not read from disk: an open file, or a pandas DataFrame."""

import csv
import io
import re
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from rcpsp.core.errors import InputError
from rcpsp.formats.sheets.saving import csv_cell
from rcpsp.formats.text import MAX_FILE_BYTES, Buffer, decoded


def buffer_of(source: Any, extensions: set[str]) -> Buffer:
    """An open file has the format that its name gives, if that is among `extensions`, or else its content."""
    if hasattr(source, "itertuples"):
        return Buffer("DataFrame", ".csv", _as_csv(source).encode())
    if not hasattr(source, "read"):
        kind = type(source).__name__
        raise InputError(f"a project is read from a path, an example's name, an open file or a DataFrame, not a {kind}")
    name = str(getattr(source, "name", "the open file"))
    try:
        content = source.read(MAX_FILE_BYTES + 1)
    except UnicodeError:
        raise InputError(f"{name}: it is not text in the encoding that it was opened with; open it with 'rb'") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: cannot be read: {error}") from None
    data, suffix = content.encode() if isinstance(content, str) else content, Path(name).suffix.lower()
    return Buffer(name, suffix if suffix in extensions else _format_of(data), data, is_text=isinstance(content, str))


def _format_of(data: bytes) -> str:
    if data.startswith(b"PK\3\4"):
        return ".xlsx"
    try:
        text = decoded(data).lstrip()
    except InputError:
        return ".csv"  # whose reader names the fault, or has been given the encoding
    signs = {
        ".json": r"\{",
        ".xml": "<",
        ".mm": r"(?is).*PRECEDENCE RELATIONS",
        ".dzn": r"(?s).*\bnActs\s*=",
        ".txt": r"[\d\s]+\d:[\d\s:]+$",
        ".rcp": r"[\d\s]+$",
        ".sch": r"[\d\s]+\[\s*-?\d",
    }
    return next((suffix for suffix, sign in signs.items() if re.match(sign, text)), ".csv")


def _as_csv(frame: Any) -> str:
    """An index that is more than a count of the rows comes first, as the IDs."""
    if any(frame.index.names):
        frame = frame.reset_index()
    elif frame.index.inferred_type == "string":
        frame = frame.reset_index(names="ID", allow_duplicates=True)
    text, missing = io.StringIO(), frame.isna().to_numpy()
    writer = csv.writer(text)
    writer.writerow(map(_text, frame.columns))
    for row, blanks in zip(frame.itertuples(index=False), missing, strict=True):
        writer.writerow("" if blank else _text(value) for value, blank in zip(row, blanks, strict=True))
    return f"sep=,\n{text.getvalue()}"


def _text(value: object) -> object:
    if isinstance(value, timedelta):  # its days are working days
        return f"{value.days}d {value.seconds}sec"
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, dict):
        return "; ".join(f"{name}[{_text(amount)}]" for name, amount in value.items())
    if not isinstance(value, str | datetime) and hasattr(value, "__iter__"):
        return "; ".join(str(_text(item)) for item in value)
    return csv_cell(value)
