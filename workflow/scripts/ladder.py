"""Find a dataset's main modules."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.modules import find_main_modules

with running_rule() as (job, rule):
    find_main_modules(job, Path(rule.input.expression).parent)
