"""Verify a saved schedule against its project."""

import argparse
from dataclasses import replace
from pathlib import Path

from rcpsp.core.objectives import OBJECTIVES
from rcpsp.options import TIME, times_from
from rcpsp.project_input import add_project, project_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    add = parser.add_argument
    add("schedule", type=Path, metavar="SCHEDULE", help="a result saved as JSON")
    add("--objective", choices=OBJECTIVES, help="what to work out (default: the saved result's)")
    add("--deadline", metavar="T", help=f"{TIME} (default: the project's, or else the saved result's)")


def run(options: argparse.Namespace) -> int:
    from rcpsp.core.checker import violations
    from rcpsp.core.situation import revised_project
    from rcpsp.formats.result_json import read_saved
    from rcpsp.formats.saved_results import fitted, plan_of
    from rcpsp.reports.wording import number

    project = project_from(options)
    saved = fitted(read_saved(options.schedule), project)
    schedule = plan_of(saved)
    stated = None if options.deadline is None else times_from(options, project).deadline(options.deadline, "--deadline")
    deadline = next((d for d in (stated, project.deadline, saved.deadline) if d is not None), None)
    if faults := violations(replace(project, deadline=deadline), schedule):
        print("\n  ".join(["Invalid:", *faults]))
        return 1

    project = revised_project(project, schedule)
    facts = [f"Makespan {schedule.makespan}."]
    if not (objective := OBJECTIVES[options.objective or saved.minimised]).is_makespan:
        values = {objective.title: objective.value(project, schedule), **objective.other_forms(project, schedule)}
        facts.append(", ".join(f"{form} {number(float(value))}" for form, value in values.items()) + ".")
    overruns = schedule.revisions[-1].overruns if schedule.revisions else {}
    for budget in (resource for resource in project.resources if resource.id in overruns):
        facts.append(
            f"Budget {budget.id} is overrun by {overruns[budget.id] / budget.scale:.12g}, as its repair reported."
        )
    print("Valid.", *facts)
    return 0
