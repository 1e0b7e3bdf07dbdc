"""Find one graph's modules."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.modules import find_graph_modules

with running_rule() as (job, rule):
    find_graph_modules(job, Path(rule.input.graph).parent)
