"""Scan the thresholds."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.scan import scan

with running_rule() as (job, rule):
    scan(job, Path(rule.output.table).parent)
