"""Make a network's modules its main ones."""

from pathlib import Path

from rule import running_rule

from clique_core.storage import atomic

with running_rule(kernels=False) as (job, rule):
    for source, target in zip(rule.input.tables, rule.output.tables, strict=True):
        with atomic(target) as partial:
            partial.write_bytes(Path(source).read_bytes())
