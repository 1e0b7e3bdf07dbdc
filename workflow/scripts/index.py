"""Write the index page."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.index import write_overview

with running_rule(kernels=False) as (job, rule):
    write_overview(Path(rule.output.page).parent, rule.params.datasets, rule.params.earlier)
