"""Editing a workbook in its own XML, so that all that is not edited stays as it is. openpyxl drops what it lacks."""
