"""Read a network."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.sources import import_network

with running_rule() as (job, rule):
    import_network(job, Path(rule.output.graph).parent)
