"""Find one graph's cliques."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.cliques import find_cliques

with running_rule() as (job, rule):
    find_cliques(job, Path(rule.input.graph).parent, [Path(name) for name in rule.input.shards])
