"""Read and prepare expression data."""

from pathlib import Path

from rule import running_rule

from clique_core.pipeline.sources import prepare_expression

with running_rule(kernels=False) as (job, rule):
    receipt = Path(rule.input.download[0]) if rule.input.download else None
    prepare_expression(job, Path(rule.output.expression).parent, receipt)
