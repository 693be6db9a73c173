"""Projects in CSV files and Excel workbooks."""

from rcpsp.formats.sheets.saving import write_csv, write_workbook

__all__ = ["write_csv", "write_workbook"]
