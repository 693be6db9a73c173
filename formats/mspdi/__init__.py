"""Microsoft Project XML (MSPDI)."""

from rcpsp.formats.mspdi.writer import write

__all__ = ["write"]
