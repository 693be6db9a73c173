"""PSPLIB's `.sm` and `.mm` formats, and MMLIB's shorter form of them.

The due date in the header is not read: it equals the critical path, and is no deadline.
A doubly constrained resource D1 becomes the renewable `D1` and the budget `D1 total`, which caps
the sum of the activities' demands.
"""

import re
from pathlib import Path

from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.errors import InputError
from rcpsp.core.project import Project, require_size
from rcpsp.core.resources import Resource
from rcpsp.formats.losses import warn_of_losses
from rcpsp.formats.numbered import LACKS, longest_path, numbered
from rcpsp.formats.numbers import Line, Numbers, numbered_lines
from rcpsp.formats.text import File, read_text, write_text

_PRECEDENCE, _REQUESTS, _AVAILABILITIES = (
    "PRECEDENCE RELATIONS",
    "REQUESTS/DURATIONS",
    "RESOURCE AVAILABILITIES",
)


def read(path: File) -> Project:
    text = read_text(path)
    lines = numbered_lines(text)
    size = _header(text, "jobs", "jobs")
    require_size(size)
    kinds = {"R": "- *renewable", "N": "- *nonrenewable", "D": "- *doubly"}
    names = [
        f"{kind}{k + 1}" for kind, label in kinds.items() for k in range(_header(text, label, f"{kind} resources"))
    ]

    mode_counts, links = _precedence(_section(lines, _PRECEDENCE), size)
    activities = _activities(_section(lines, _REQUESTS), mode_counts, names)
    capacities = Numbers(_section(lines, _AVAILABILITIES, closed=True), _AVAILABILITIES)
    resources = []
    for name in names:
        capacity = capacities.take(f"the capacity of {name}")
        resources.append(Resource(name, capacity, renewable=name[0] != "N"))
        if name[0] == "D":
            resources.append(Resource(f"{name} total", capacity, renewable=False))
    capacities.finish("the capacities")
    return Project(activities, resources, links, name=path.stem)


def write(project: Project, path: Path) -> None:
    """`.mm` has every mode, and `.sm` each activity's first."""
    single = path.suffix.lower() == ".sm"
    warn_of_losses(project, path, (*LACKS, *["alternative modes"] * single))
    renewables, budgets = ([r for r in project.resources if r.renewable == kind] for kind in (True, False))
    jobs = [
        job._replace(modes=job.modes[:1]) if single else job for job in numbered(project, renewables + budgets, path)
    ]
    heads = [f"{kind} {k + 1}" for kind, group in (("R", renewables), ("N", budgets)) for k in range(len(group))]
    length = longest_path(jobs)
    sections = [
        ["file with basedata            : none", "initial value random generator: 0"],
        [
            "projects                      :  1",
            f"jobs (incl. supersource/sink ):  {len(jobs)}",
            f"horizon                       :  {sum(max(mode[0] for mode in job.modes) for job in jobs)}",
            "RESOURCES",
            f"  - renewable                 :  {len(renewables)}   R",
            f"  - nonrenewable              :  {len(budgets)}   N",
            "  - doubly constrained        :  0   D",
        ],
        [
            "PROJECT INFORMATION:",
            "pronr.  #jobs rel.date duedate tardcost  MPM-Time",
            _row(1, len(jobs) - 2, 0, length, 0, length),
        ],
        [
            f"{_PRECEDENCE}:",
            "jobnr.    #modes  #successors   successors",
            *(_row(n, len(job.modes), len(job.successors), *job.successors) for n, job in enumerate(jobs, 1)),
        ],
        [
            f"{_REQUESTS}:",
            f"jobnr. mode duration {_row(*heads)}",
            "-" * 72,
            *(_row(n if m == 1 else "", m, *mode) for n, j in enumerate(jobs, 1) for m, mode in enumerate(j.modes, 1)),
        ],
        [f"{_AVAILABILITIES.replace(' ', '')}:", _row(*heads), _row(*(r.peak for r in renewables + budgets))],
    ]
    stars = "*" * 72 + "\n"
    write_text(path, stars + "".join("\n".join(section) + "\n" + stars for section in sections))


def _row(*cells: object) -> str:
    return " ".join(f"{cell:>6}" for cell in cells)


def _header(text: str, label: str, what: str) -> int:
    match = re.search(rf"^\s*{label}[^:\n]*:\s*([0-9]{{1,6}})\b", text, re.IGNORECASE | re.MULTILINE)
    if match is None:
        raise InputError(f"the header does not give the number of {what}; is this a whole PSPLIB file?")
    return int(match[1])


def _section(lines: list[Line], title: str, *, closed: bool = False) -> list[Line]:
    """The rows under a title and its column heads. With `closed`, the line of stars below must be there too."""
    wanted = title.replace(" ", "")
    start = next((i for i, (_, line) in enumerate(lines) if "".join(line.upper().split()).startswith(wanted)), None)
    if start is None:
        raise InputError(f"line {lines[-1][0]}: the file ends without a {title} section; is it cut short?")
    rows: list[Line] = []
    for number, line in lines[start + 1 :]:
        if line.startswith("*"):
            return rows
        if rows or not (line[0].isalpha() or line.startswith("--")):
            rows.append((number, line))
    if closed:  # or a file cut in the middle of its last number would be read as another project
        raise InputError(f"line {lines[-1][0]}: the file ends before the closing line of stars; is it cut short?")
    return rows


def _precedence(rows: list[Line], size: int) -> tuple[list[int], list[Link]]:
    numbers = Numbers(rows, _PRECEDENCE)
    mode_counts, links = [], []
    for job in range(1, size + 1):
        _expect(numbers, job, f"job {job}")
        mode_counts.append(numbers.take(f"the number of modes of job {job}"))
        for _ in range(numbers.take(f"the number of successors of job {job}")):
            links.append(Link(str(job), str(numbers.take(f"a successor of job {job}"))))
    numbers.finish(f"the {size} jobs")
    return mode_counts, links


def _activities(rows: list[Line], mode_counts: list[int], names: list[str]) -> list[Activity]:
    numbers = Numbers(rows, _REQUESTS)
    activities = []
    for job, mode_count in enumerate(mode_counts, 1):
        _expect(numbers, job, f"job {job}")
        modes = []
        for mode in range(1, mode_count + 1):
            _expect(numbers, mode, f"mode {mode} of job {job}")
            duration = numbers.take(f"the duration of job {job}")
            demands = {name: numbers.take(f"the demand of job {job} for {name}") for name in names}
            demands |= {f"{name} total": demands[name] for name in names if name[0] == "D"}
            modes.append(Mode(duration, demands))
        activities.append(Activity(str(job), modes))
    numbers.finish(f"the {len(mode_counts)} jobs")
    return activities


def _expect(numbers: Numbers, expected: int, what: str) -> None:
    if (found := numbers.take(what)) != expected:
        raise InputError(f"line {numbers.line}: expected {what}, but found {found}; is a number missing above?")
