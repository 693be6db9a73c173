"""Projects in CSV files and Excel workbooks."""

from rcpsp.formats.sheets.reader import read
from rcpsp.formats.sheets.saving import write_csv, write_workbook
from rcpsp.formats.sheets.writer import write

__all__ = ["read", "write", "write_csv", "write_workbook"]
