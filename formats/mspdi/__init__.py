"""Microsoft Project XML (MSPDI)."""

from rcpsp.formats.mspdi.reader import read
from rcpsp.formats.mspdi.writer import write

__all__ = ["read", "write"]
