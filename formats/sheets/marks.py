"""How the columns and sheets that a plan adds to a workbook are told from the user's own.

A column goes by its heading, and a sheet by a hidden name that repeats its title. Renaming either makes it the user's.
"""

import re

OURS = " (rcpsp)"

START = f"Planned start{OURS}"
FINISH = f"Planned finish{OURS}"
DELAY = f"Levelling delay{OURS}"
MODE = f"Chosen mode{OURS}"
PEOPLE = f"People{OURS}"
CHANGE = f"Change{OURS}"
HEADINGS = (START, FINISH, DELAY, MODE, PEOPLE, CHANGE)

Planned = tuple[tuple[int, str], ...]  # the columns that a plan was written to, with their headings

_REPORT = "_rcpsp_"


def planned_columns(cells: list[str], above: Planned) -> Planned:
    """Those that hold from this row on. A lone heading with no table to its left is only a label."""
    if OURS not in "".join(cells):
        return above
    found = tuple((index, cell.strip()) for index, cell in enumerate(cells) if cell.strip() in HEADINGS)
    is_header = len(found) > len(above) and (len(found) > 2 or sum(map(bool, cells[: found[0][0]])) > 1)
    return found if is_header else above


def report_mark(title: str) -> str:
    return _REPORT + re.sub(r"\W", "_", title)


def is_report_mark(name: str) -> bool:
    return name.startswith(_REPORT)
