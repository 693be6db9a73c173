"""The files of Microsoft Project, Primavera, GanttProject and ProjectLibre: MPXJ turns them into Project XML."""

import importlib.util
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from rcpsp.core.errors import InputError
from rcpsp.formats import mspdi
from rcpsp.formats.losses import printable
from rcpsp.formats.mspdi.codes import ID_ALIAS
from rcpsp.formats.plans.plan import Plan
from rcpsp.formats.read_options import ReadOptions
from rcpsp.formats.remarks import Remarks
from rcpsp.formats.text import Buffer, File, read_bytes

EXTENSIONS = (".mpp", ".mpt", ".mpx", ".xer", ".pmxml", ".gan", ".pod")
MOST_SECONDS = 300

_SCRIPT = Path(__file__).with_name("mpxj_process.py")
_NEEDS = (
    'this format needs `pip install "rcpsp[mpxj]"` and Java, such as default-jre-headless, and {} is missing; '
    "or save this file as XML for Microsoft Project"
)


def read(path: File, options: ReadOptions, remarks: Remarks) -> Plan:
    if not all(map(importlib.util.find_spec, ("mpxj", "jpype"))):
        raise InputError(_NEEDS.format("the package mpxj or jpype1"))
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "source"), Path(folder, "target.xml")
        source.write_bytes(read_bytes(path))
        outcome = _convert(source, target)
        for remark, places in outcome["left_out"].items():
            for place in places:
                remarks.leave_out(remark, place)
        return mspdi.read(Buffer(str(path), ".xml", read_bytes(target)), options, remarks, outcome["lags"])


def is_primavera(path: File) -> bool:
    """For an `.xml` file: Primavera saves its own XML under that extension too."""
    return bool(re.search(rb"<(API)?BusinessObjects\b", read_bytes(path)[:2000].replace(b"\0", b"")))


def _convert(source: Path, target: Path) -> dict[str, Any]:
    report = target.with_suffix(".json")
    command = [sys.executable, "-P", str(_SCRIPT), str(source), str(target), str(report), ID_ALIAS]
    try:
        run = subprocess.run(command, cwd=source.parent, capture_output=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"MPXJ has not read it within {MOST_SECONDS} s") from None
    last_words = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    outcome: dict[str, Any] = json.loads(report.read_bytes()) if report.exists() else {"error": last_words}
    if "missing" in outcome:
        raise InputError(_NEEDS.format(outcome["missing"]))
    if "error" in outcome:
        raise InputError(f"cannot be read: {printable(outcome['error'][:200])}")
    return outcome
