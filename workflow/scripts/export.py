"""Export a graph."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.exports import export_graph

with running_rule() as (job, rule):
    export_graph(job, Path(rule.output.graph))
