"""The marks by which our levelling is told from the user's own constraints and links, and taken out again.

A text field of the task says `SNET 2027-03-08T08:00:00 in place of ASAP`, or `waits for UID 12`.
"""

import re
from datetime import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element

from rcpsp.formats.mspdi.writing.building import put, uid
from rcpsp.formats.notation import dates

TITLE = "Levelled by rcpsp"
KINDS = ("ASAP", "ALAP", "MSO", "MFO", "SNET", "SNLT", "FNET", "FNLT")  # by ConstraintType

_CONSTRAINT = rf"({'|'.join(KINDS)}) ?(\d{{4}}-[\d:T-]+)?"
_MINUTE = len("2027-03-08T08:00")  # Project keeps no seconds


class Constraint(NamedTuple):
    kind: str = "ASAP"
    moment: datetime | None = None

    @classmethod
    def of(cls, task: Element) -> "Constraint":
        """One that lacks its date has no effect."""
        kind, date = KINDS[int(uid(task, "ConstraintType") or 0)], uid(task, "ConstraintDate")
        if kind in ("ASAP", "ALAP") or date in ("", "NA"):
            return cls(kind if kind == "ALAP" else "ASAP")
        return cls(kind, dates.moment(date))

    def __str__(self) -> str:
        return f"{self.kind} {self.moment:%Y-%m-%dT%H:%M:%S}" if self.moment else self.kind

    def put_on(self, task: Element) -> None:
        put(task, ConstraintType=KINDS.index(self.kind), ConstraintDate=self.moment)


def of_constraint(ours: Constraint, theirs: Constraint) -> str:
    return f"{ours} in place of {theirs}"


def of_link(predecessor: Element) -> str:
    return f"waits for UID {uid(predecessor)}"


def undo(root: Element) -> None:
    """A constraint that the user has changed since is the user's, and stays."""
    for fields in root.findall("ExtendedAttributes"):
        for field in [field for field in fields if field.findtext("Alias") == TITLE]:
            fields.remove(field)
            for task in root.iterfind("Tasks/Task"):
                for mark in task.findall("ExtendedAttribute"):
                    if uid(mark, "FieldID") == uid(field, "FieldID"):
                        task.remove(mark)
                        _undo(task, uid(mark, "Value"))


def _undo(task: Element, mark: str) -> None:
    if match := re.fullmatch(f"{_CONSTRAINT} in place of {_CONSTRAINT}", mark):
        kind, date, own_kind, own_date = match.groups("")
        found = uid(task, "ConstraintType"), uid(task, "ConstraintDate")[:_MINUTE]
        if found == (str(KINDS.index(kind)), date[:_MINUTE]):
            put(task, ConstraintType=KINDS.index(own_kind), ConstraintDate=own_date or None)
    elif match := re.fullmatch(r"waits for UID (\S+)", mark):
        for link in [link for link in task.findall("PredecessorLink") if uid(link, "PredecessorUID") == match[1]][-1:]:
            task.remove(link)
