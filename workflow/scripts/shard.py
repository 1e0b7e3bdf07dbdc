"""Search one shard of a graph."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.cliques import search_one_shard

with running_rule() as (job, rule):
    number = int(rule.wildcards.number)
    search_one_shard(job, Path(rule.input.graph).parent, number, Path(rule.output.shard))
