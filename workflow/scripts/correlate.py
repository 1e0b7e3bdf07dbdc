"""Build one threshold's graph."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.graphs import build_graph

with running_rule() as (job, rule):
    build_graph(job, Path(rule.output.graph).parent)
