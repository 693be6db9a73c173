import pytest
from workbooks import book_of

from rcpsp.formats.projects import read_project
from rcpsp.formats.read_options import ReadOptions


@pytest.fixture
def read(tmp_path):
    """Saves text or bytes under a name, and reads it as a project."""

    def save_and_read(content, name="plan.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_project(tmp_path / name, ReadOptions(**options))

    return save_and_read


@pytest.fixture
def workbook(tmp_path):
    """Saves sheets of rows as a workbook, after `edit` has changed it, and reads it as a project."""

    def save_and_read(sheets, edit=lambda book: None, **options):
        book = book_of(**sheets)
        edit(book)
        book.save(tmp_path / "plan.xlsx")
        return read_project(tmp_path / "plan.xlsx", ReadOptions(**options))

    return save_and_read
