"""The report as one HTML page that needs no network. Its script draws the time charts from the data built here."""

import base64
import hashlib
import io
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined
from matplotlib.figure import Figure

from rcpsp.core.result import Result
from rcpsp.reports import tables
from rcpsp.reports.charts import curves
from rcpsp.reports.charts.layout import drawing
from rcpsp.reports.columns import numeric_columns
from rcpsp.reports.plan import Plan, Row
from rcpsp.reports.wording import plain, span, ticks, time_unit

MOST_TICKS = 3000  # the script thins them out to suit the zoom

_FOLDER = Path(__file__).parent


def render(plan: Plan) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters.update(plain=plain, numeric_columns=numeric_columns)
    template, style, script = ((_FOLDER / f"report.{kind}").read_text("utf-8") for kind in ("html", "css", "js"))
    plans = [plan, *plan.alternatives[1:]]
    return environment.from_string(template).render(
        plan=plan,
        plans=plans,
        tables=tables,
        facts=tables.facts(plan.project, plan.result),
        convergence=_convergence(plan.result),
        style=style,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        data={
            "end": plan.end,
            "deadline": plan.result.deadline,
            "unit": time_unit(plan.project),
            "ticks": ticks(plan.project, 0, plan.end, MOST_TICKS),
            "plans": [_plan_data(each) for each in plans],
        },
    )


def _plan_data(plan: Plan) -> dict[str, Any]:
    index = {row.id: position for position, row in enumerate(plan.rows)}
    return {
        "rows": [_row_data(plan, row) for row in plan.rows],
        "links": [
            {
                "from": index[link.predecessor],
                "to": index[link.successor],
                "times": plan.ends(link),
                "tight": plan.is_tight(link),
                "critical": plan.is_critical(link),
            }
            for link in plan.project.links
        ],
        "resources": [
            {"id": r.id, "loads": [(time, used / r.scale, most / r.scale) for time, used, most in plan.loads[r.id]]}
            for r in plan.resources
        ],
        "people": [
            {
                "name": workload.person.name,
                "role": workload.person.role,
                "idle": round(workload.idle),
                "duties": [(index[p.id], float(share), float(below)) for p, share, below in workload.stacked()],
            }
            for workload in plan.workloads
        ],
    }


def _row_data(plan: Plan, row: Row) -> dict[str, Any]:
    project, now = plan.project, row.now
    demands = plan.demands(now) if now else {}
    details: dict[str, object] = {"Now": "no longer in the plan"}
    if now:
        activity, (start, finish) = project.activity(row.id), span(project, now)
        before = project.graph.predecessors(project.position[row.id])
        details = {
            "Start": start,
            "Finish": finish,
            "Duration": tables.duration(project, now),
            "Done": tables.done(project, row.id),
            "Mode": now.mode if len(activity.modes) > 1 else None,
            "Paused": tables.pauses(project, now),
            "Needs": ", ".join(f"{r.id} [{demands[r.id] / r.scale:g}]" for r in project.resources if r.id in demands),
            "People": ", ".join(now.people),
            "After": plain(", ".join(project.activities[index].id for index in before), 200),
            "Maximum lags": plain("; ".join(lag.spelt(project) for lag in plan.max_lags[row.id]), 400),
            "Float": tables.total_float(plan, row.id),
            "Critical": "yes" if row.id in plan.critical else None,
        }
    details["Before"] = row.before and " to ".join(map(plain, span(project, row.before)))
    return {
        "id": plain(row.id),
        "label": plain(row.label),
        "spans": now.spans if now else [],
        "before": row.before.spans if row.before else [],
        "critical": row.id in plan.critical,
        "resources": list(demands),
        "people": now.people if now else [],
        "details": [(name, plain(value)) for name, value in details.items() if value not in (None, "")],
    }


def _convergence(result: Result) -> str | None:
    """The chart as SVG, in base 64."""
    if not curves.has_convergence(result):
        return None
    figure, picture = Figure((11, 2.6), layout="constrained"), io.BytesIO()
    with drawing():
        curves.convergence(figure.add_subplot(), result).set_title("", loc="left")
        figure.savefig(picture, format="svg")
    return base64.b64encode(picture.getvalue()).decode()
