"""Write a dataset's summary and report."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.reports import write_summary_and_report

with running_rule(kernels=False) as (job, rule):
    write_summary_and_report(job, Path(rule.output.page).parent, rule.params.labels)
