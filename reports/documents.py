"""The report as one picture, and as pages."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages

from rcpsp.core.objectives import OBJECTIVES
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.result import Result
from rcpsp.formats.text import replacing
from rcpsp.reports import tables
from rcpsp.reports.charts import bars, curves, loads
from rcpsp.reports.charts.layout import CHARACTER, Layout, Panel, drawing, table_panels
from rcpsp.reports.charts.style import LABEL_WIDTH
from rcpsp.reports.plan import Plan

DPI = 130
ROW, LANE = 0.2, 0.27  # inches for an activity and for a person
MOST_LABELLED, OVERVIEW_HEIGHT = 200, 7  # a picture of more activities shows their outline
MOST_RESOURCES = 12  # in a picture, the busiest
CHART_HEIGHT = 6.4  # fills a page
PAGE_ROWS, PAGE_LANES = 50, 24


def write_picture(plan: Plan, path: Path) -> None:
    rows, people = len(plan.rows), len(plan.workloads)
    height = OVERVIEW_HEIGHT if rows > MOST_LABELLED else max(rows, 2) * (ROW if rows <= 60 else 0.75 * ROW)
    busiest = sorted(plan.resources, key=plan.utilisation)[-MOST_RESOURCES:]
    panels = [
        Panel(height, partial(bars.gantt, plan=plan)),
        *_resource_panels(plan, [resource for resource in plan.resources if resource in busiest]),
        *_people_panels(plan, [slice(people)] if people else []),
        *_search_panels(plan),
    ]
    _save(_layout(plan, labelled=rows <= MOST_LABELLED), panels, path)


def write_pdf(plan: Plan, path: Path) -> None:
    panels = [
        _overview(plan, "Schedule"),
        *_gantt_pages(plan),
        *table_panels("Dates missed", tables.misses_table(plan)),
        *table_panels("Schedule", tables.schedule_table(plan)),
        *table_panels("Summaries", tables.outline_table(plan)),
        *_resource_panels(plan, plan.resources),
        *table_panels("Resources", tables.resources_table(plan)),
        *_people_panels(plan, _parts(len(plan.workloads), PAGE_LANES)),
        *_search_panels(plan),
        *table_panels("Alternatives", tables.alternatives_table(plan)),
    ]
    for rank, alternative in enumerate(plan.alternatives[1:], 2):
        title = f"Alternative {rank}"
        panels += [_overview(alternative, title), *table_panels(title, tables.schedule_table(alternative))]
    with drawing(), replacing(path) as draft, PdfPages(draft) as pdf:
        for page in _layout(plan, labelled=True).pages(panels):
            pdf.savefig(page)


def write_tradeoff_chart(project: Project, results: Sequence[Result], path: Path) -> None:
    layout = Layout(project.name or "Project", "What a later deadline saves", 0.6)
    _save(layout, [Panel(4, partial(curves.tradeoff, project=project, results=results))], path)


def _save(layout: Layout, panels: Sequence[Panel], path: Path) -> None:
    with drawing(), replacing(path) as draft:
        layout.sheet(panels).savefig(draft, format=path.suffix[1:].lower(), dpi=DPI)


def _layout(plan: Plan, *, labelled: bool) -> Layout:
    facts = tables.facts(plan.project, plan.result)
    shown = dict.fromkeys(
        ["Starts", "Finishes", "Makespan", OBJECTIVES[plan.result.minimised].title, "Lower bound", "Status"]
    )
    labels = [row.label for row in plan.rows if labelled] + [person.name for person in plan.project.people]
    longest = max([22 if plan.alternatives else 6, *map(len, labels)])
    subtitle = "    ".join(f"{name}: {facts[name]}" for name in shown if name in facts)
    return Layout(plan.title, subtitle, CHARACTER * min(longest, LABEL_WIDTH))


def _overview(plan: Plan, title: str) -> Panel:
    return Panel(min(1.2 * ROW * max(len(plan.rows), 2), CHART_HEIGHT), partial(bars.gantt, plan=plan, title=title))


def _gantt_pages(plan: Plan) -> Iterator[Panel]:
    """Only where the overview is too dense to read."""
    for part in _parts(len(plan.rows), PAGE_ROWS) if len(plan.rows) > PAGE_ROWS else ():
        title = f"Schedule: activities {part.start + 1} to {part.stop}"
        yield Panel(CHART_HEIGHT, partial(bars.gantt, plan=plan, part=part, title=title))


def _resource_panels(plan: Plan, resources: Sequence[Resource]) -> list[Panel]:
    return [Panel(0.8, partial(loads.resource_use, plan=plan, resource=resource)) for resource in resources]


def _people_panels(plan: Plan, parts: Sequence[slice]) -> Iterator[Panel]:
    for chart, lane in ((loads.who_does_what, LANE), (loads.idle_share, ROW)):
        for part in parts:
            yield Panel(lane * min(len(plan.workloads[part]), MOST_LABELLED), partial(chart, plan=plan, part=part))


def _search_panels(plan: Plan) -> Iterator[Panel]:
    if len(plan.alternatives) > 1:
        yield Panel(min(1.3 * len(plan.alternatives), CHART_HEIGHT), partial(bars.alternatives, plan=plan))
    if curves.has_convergence(plan.result):
        yield Panel(1.6, partial(curves.convergence, result=plan.result))


def _parts(count: int, most: int) -> list[slice]:
    """As few slices as will do, of nearly equal length."""
    pieces = -(-count // most)
    return [slice(count * piece // pieces, count * (piece + 1) // pieces) for piece in range(pieces)]
