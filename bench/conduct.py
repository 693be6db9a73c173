"""A campaign from start to finish: run it, then write its tables, charts and statistics."""

import logging
import re
import time
from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple

from rcpsp.bench.campaign import Campaign, share_cores
from rcpsp.bench.extras import require_extra
from rcpsp.bench.journal import claimed
from rcpsp.bench.pool import local_executor
from rcpsp.bench.progress import progress_bars
from rcpsp.bench.provenance import note_start
from rcpsp.bench.runner import Plan, Runner
from rcpsp.bench.runs import Executor
from rcpsp.bench.summary import Summary
from rcpsp.bench.tables import RENDERERS, SUFFIXES, Table
from rcpsp.formats.json_fields import dumps
from rcpsp.formats.text import write_text


class Outcome(NamedTuple):
    runner: Runner
    summary: Summary
    tables: list[Table]
    notes: list[str]

    @property
    def errors(self) -> list[str]:
        failures = [f"failed ({times} runs): {reason}" for reason, times in self.summary.failures.items()]
        return [*failures, *(f"contradiction: {text}" for text in self.summary.contradictions)]


def conduct(
    campaign: Campaign,
    folder: Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
    charts: bool = False,
    statistics: bool = False,
) -> Outcome:
    began = time.perf_counter()
    if statistics:
        require_extra("stats", "--statistics")
    if scheduler:
        require_extra("cluster", "--scheduler")
    configurations, local_jobs = share_cores(campaign, None if scheduler else jobs)
    plan = Plan(campaign, configurations)
    with claimed(folder):
        runner = Runner(plan, folder, retry_failed=retry_failed)
        with _executor(scheduler, jobs if scheduler else local_jobs) as (executor, site), progress_bars() as stage:
            facts = {"instances": campaign.instances, "match": campaign.match, "references": plan.tables}
            note_start(folder, configurations, **site, **facts, seeds=list(campaign.seeds))
            try:
                runner.run(executor, stage)
            except KeyboardInterrupt:
                logging.getLogger("rcpsp").warning("Finished runs are kept. To resume, repeat with --out %s", folder)
                raise
        sets = dict.fromkeys(source.set for source in plan.sources)
        summary = Summary(runner.graded(), sets, [entry.label for entry in configurations])
        tables = [summary.outcomes(), summary.gaps(), summary.overview()]
        notes = _save_improvements(summary, folder)
        if statistics:
            from rcpsp.bench.statistics import analyse

            tests, remarks = analyse(runner.graded(), configurations)
            tables, notes = tables + tests, notes + remarks
        if charts:
            from rcpsp.bench.charts import draw_charts

            draw_charts(runner.graded(), configurations, folder)
        tables = [table for table in tables if table.rows]
        _write_tables(tables, folder)
    seconds = time.perf_counter() - began
    notes.append(
        f"{plan.size:,} runs, {runner.resumed:,} of them from before, in {seconds:.1f} s of wall time: {folder}"
    )
    return Outcome(runner, summary, tables, notes)


def _executor(scheduler: str | None, jobs: int | None) -> AbstractContextManager[tuple[Executor, dict[str, object]]]:
    """Gives the executor, and what there is to record about where it runs."""
    if scheduler is None:
        return local_executor(jobs or 1)
    from rcpsp.bench.cluster import cluster_executor

    return cluster_executor(scheduler, jobs)


def _write_tables(tables: list[Table], folder: Path) -> None:
    """Tables of an earlier start are removed: they may be about other runs."""
    shelf = folder / "tables"
    shelf.mkdir(exist_ok=True)
    for form, suffix in SUFFIXES.items():
        for name in ("outcomes", "gaps", "results", "intervals", "friedman", "wilcoxon", "anova"):
            (shelf / f"{name}{suffix}").unlink(missing_ok=True)
        for table in tables:
            write_text(shelf / f"{re.split(r'[ :,]', table.title)[0].lower()}{suffix}", RENDERERS[form](table))


def _save_improvements(summary: Summary, folder: Path) -> list[str]:
    notes = []
    for source, run in summary.improved.items():
        path = folder / "improved" / f"{re.sub(r'[^A-Za-z0-9.-]+', '_', source.set)}-{source.name}.json"
        path.parent.mkdir(exist_ok=True)
        write_text(path, dumps(run.record))
        notes.append(f"Better than the reference: {run} has {run.value}, against {run.reference.upper}: {path}")
    return notes
